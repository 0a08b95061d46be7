"""Identifiers are read as scammers write them, and look-alike numbers are left alone."""

import pytest

from scamshield import extract
from scamshield.entities import mask_sensitive, overall_confidence, phone_as_dialled

MAIN_KINDS = {"upi_id", "bank_account", "ifsc_code", "phone_number", "url"}
PHONE = ("phone_number", "+919855012376")


def found(text):
    return [(entity.kind, entity.value) for entity in extract(text)]


SPECIFIED = {
    "TC-3.1.1": ("Send to scammer@paytm", [("upi_id", "scammer@paytm")]),
    "TC-3.1.2": ("Account 1234567890123 IFSC SBIN0001234", [("bank_account", "1234567890123"), ("ifsc_code", "SBIN0001234")]),
    "TC-3.1.3": ("Call +919876543210", [("phone_number", "+919876543210")]),
    "TC-3.1.4": ("Visit http://fake-bank.com/login", [("url", "http://fake-bank.com/login")]),
    "TC-3.1.5": ("Order #123456789", [("order_number", "123456789")]),
    "TC-3.1.6": ("OTP 654321", []),
    "TC-3.1.7": ("खाता ९८७६५४३२१० में ५००० रुपये भेजें", [("bank_account", "9876543210")]),
    "TC-3.3.1": ("फोन नंबर ९८७६५४३२१०", [("phone_number", "+919876543210")]),
    "TC-3.3.2": ("UPI आईडी test@paytm है", [("upi_id", "test@paytm")]),
    "TC-3.3.3": ("Aapka account 1234567890 hai", [("bank_account", "1234567890")]),
    "case 1, punctuation": (
        "Update here (https://kyc-help.example/login), or “https://kyc-help.example/b”. यहाँ देखें https://kyc-help.example/c।",
        [("url", f"https://kyc-help.example/{path}") for path in ("login", "b", "c")],
    ),
    "case 2, defanged": (
        r"hxxps[:]//refund-desk[.]example/pay and http://gift\.example\.com/x",
        [("url", "https://refund-desk.example/pay"), ("url", "http://gift.example.com/x")],
    ),
    "case 3, one kind each": (
        "Send to 9000012345@ybl or A/c 919000067890 IFSC DEMO0001234, mail help@refund-desk.example",
        [("upi_id", "9000012345@ybl"), ("bank_account", "919000067890"), ("ifsc_code", "DEMO0001234"), ("email", "help@refund-desk.example")],
    ),
    "case 4, dates": ("Statement for 09.08.2026 - 07.09.2026, period 03/2025 – 03/2026", []),
    "case 5, grouped": ("My Aadhaar is 2345-6789-0123. Deposit in account 5001 0020 0300 45", [("bank_account", "50010020030045")]),
}  # fmt: skip


@pytest.mark.parametrize(("text", "expected"), SPECIFIED.values(), ids=SPECIFIED)
def test_specified_case(text, expected):
    assert found(text) == expected


@pytest.mark.parametrize(
    "written",
    [
        "9855012376", "+91 98550 12376", "+91-9855012376", "(+91) 98550-12376", "09855012376", "91 9855012376",
        "985-501-2376", "98.55.01.23.76", "9 8 5 5 0 1 2 3 7 6", "98 55 01 23 76", "９８５５０１２３７６",
        "९८५५०१२३७६", "௯௮௫௫௦௧௨௩௭௬", "౯౮౫౫౦౧౨౩౭౬", "൯൮൫൫൦൧൨൩൭൬", "৯৮৫৫০১২৩৭৬", "985\u200b501\u20602376",
        "9️⃣8️⃣5️⃣5️⃣0️⃣1️⃣2️⃣3️⃣7️⃣6", "9855O12376",
        "nine eight double five zero one two three seven six",
        "nine, eight, five, five, oh, one, two, three, seven, six",
        "ninety eight fifty five zero one twenty three seventy six",
        "nau aath double paanch shunya ek do teen saat chhe",
        "नौ आठ पाँच पाँच शून्य एक दो तीन सात छह",
        "98 double 5 zero 12376", "98*55*01*23*76", "athanve pachpan zero ek teis chhihattar",
    ],
)  # fmt: skip
def test_a_phone_is_read_however_it_is_written(written):
    (phone,) = extract(f"Call {written} today")
    assert (phone.kind, phone.value) == PHONE
    assert phone.text == written


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("Call 98550 12376 24 hours", [PHONE]),
        ("Pay Rs 500 9855012376 pe", [PHONE]),
        ("call9855012376", [PHONE]),
        ("Contact@9855012376", [PHONE]),
        ("bhej do nau aath double paanch shunya ek do teen saat chhe", [PHONE]),
        ("Call 98550 12376 one more time", [PHONE]),
        ("Your account is blocked 9855012376", [PHONE]),
        ("To unblock account 9855012376 par call karo", [("bank_account", "9855012376")]),
        ("Send to my Paytm account 9855012376", [PHONE]),
        ("Call 98550 12376 70123 45981", [PHONE, ("phone_number", "+917012345981")]),
        ("Call 9855012376/7012345981", [PHONE, ("phone_number", "+917012345981")]),
        ("Helpline 1800 266 4401", [("phone_number", "+9118002664401")]),
        ("Office 022-26543190", [("phone_number", "+912226543190")]),
        ("WhatsApp +44 7911 123456", [("phone_number", "+447911123456")]),
        ("You were charged $499. Call (808) 555-0142", [("phone_number", "+18085550142")]),
        ("A/c no. 9855012376", [("bank_account", "9855012376")]),
        ("9855012376 is my account number", [("bank_account", "9855012376")]),
        ("Accounts 30412298761 or 50100234871209", [("bank_account", "30412298761"), ("bank_account", "50100234871209")]),
        ("account 4539 1488 0343 6467", [("bank_account", "4539148803436467")]),
        ("918010045672231\nutib 0000412", [("bank_account", "918010045672231"), ("ifsc_code", "UTIB0000412")]),
        ("The account to use is 9855012376 IFSC SBIN0004312", [("bank_account", "9855012376"), ("ifsc_code", "SBIN0004312")]),
        ("ifsc SBINO004312", [("ifsc_code", "SBIN0004312")]),
        ("IFSC: S B I N 0 0 0 4 3 1 2", [("ifsc_code", "SBIN0004312")]),
        ("pay RAVI.K at ybl", [("upi_id", "ravi.k@ybl")]),
        ("ravi99 at the rate paytm", [("upi_id", "ravi99@paytm")]),
        ("my upi is ravi dot k at ok axis", [("upi_id", "ravi.k@okaxis")]),
        ("ravi [at] oksbi", [("upi_id", "ravi@oksbi")]),
        ("ravi underscore k at axl", [("upi_id", "ravi_k@axl")]),
        ("pay 98550 12376 @ paytm", [("upi_id", "9855012376@paytm")]),
        ("see www . lucky-draw . in today", [("url", "http://www.lucky-draw.in")]),
        ("at https://a.example/in?id=7Kq2.Thank you", [("url", "https://a.example/in?id=7Kq2")]),
        ("கணக்கு எண்: 9855012376", [("bank_account", "9855012376")]),
        ("ravi @ ybl", [("upi_id", "ravi@ybl")]),
        ("ｒａｖｉ＠ｙｂｌ", [("upi_id", "ravi@ybl")]),
        ("Send to ravi@paytm.Then call", [("upi_id", "ravi@paytm")]),
        ("UPI ID-ravi@kotak811.", [("upi_id", "ravi@kotak811")]),
        ("write to care@paytm.com.Thanks", [("email", "care@paytm.com")]),
        ("claims99 at gmail dot com", [("email", "claims99@gmail.com")]),
        ("open SBI-KYC.in now", [("url", "http://sbi-kyc.in")]),
        ("Click here.bit.ly/3xYz.", [("url", "http://bit.ly/3xYz")]),
        ("go to sbikyc dot xyz", [("url", "http://sbikyc.xyz")]),
        ("visit www.refund.example.Thank you", [("url", "http://www.refund.example")]),
        ("see 192.0.2.7:8080/a.apk", [("url", "http://192.0.2.7:8080/a.apk")]),
        ("https://a.example/wiki_(x)", [("url", "https://a.example/wiki_(x)")]),
        ("https://pаypal.example/x", [("url", "https://xn--pypal-4ve.example/x")]),
        ("wa.me/919855012376?text=hi", [("url", "http://wa.me/919855012376?text=hi"), PHONE]),
        ("t.me/Task_Pay", [("url", "http://t.me/Task_Pay"), ("telegram_handle", "@task_pay")]),
        ("Message @task_pay on Telegram", [("telegram_handle", "@task_pay")]),
        ("WhatsApp username: task_pay1", [("whatsapp_handle", "@task_pay1")]),
        (
            "upi://pay?pa=Ravi%40ybl&pn=Ravi%20Traders&am=10.",
            [("upi_link", "upi://pay?pa=Ravi%40ybl&pn=Ravi%20Traders&am=10"), ("upi_id", "ravi@ybl"), ("payee_name", "Ravi Traders")],
        ),
        ("BTC 1BoatSLRHtKNngkdXEeobR76b53LETtpyT", [("crypto_wallet", "1BoatSLRHtKNngkdXEeobR76b53LETtpyT")]),
        ("to 0x" + "Ab12" * 10, [("crypto_wallet", "0x" + "ab12" * 10)]),
        ("Account holder: Ravi K. Verma IFSC later", [("payee_name", "Ravi K. Verma")]),
        ("ravi@ybl, Sunita Devi ke naam se hai", [("upi_id", "ravi@ybl"), ("payee_name", "Sunita Devi")]),
        ("My name is Ravi Verma, pay ravi@ybl", [("upi_id", "ravi@ybl")]),
        ("Case ID: cbi/2026/4471, policy no 884120973", [("case_id", "CBI/2026/4471"), ("policy_number", "884120973")]),
        ("tell the OTP on 9855012376", [PHONE]),
        ("Gold coin on spot booking. 9855012376", [PHONE]),
        ("Debt relief 877-555-0162", [("phone_number", "+18775550162")]),
        ("app ya myvi.in se karein", [("url", "http://myvi.in")]),
        ("pay at tolls.com-bill.cam", [("url", "http://tolls.com-bill.cam")]),
        ("To order 9855012376", [PHONE]),
    ],
)  # fmt: skip
def test_identifiers_in_context(text, expected):
    assert found(text) == expected


@pytest.mark.parametrize(
    "text",
    [
        "UTR 612345678901 for your transfer",
        "UPI Ref No 9855012376",
        "Your order id is 9855012376",
        "Order OD407112345678901234 and 407-1234567-7654321 shipped",
        "relationship no 7048291635, GRN 8104729365",
        "மின் இணைப்பு எண் 9214038756",
        "Weekend Sale@SMART Point",
        "Credited thru UPI/418803275619",
        "Account login from 203.0.113.179",
        "amount 1500000000 credited",
        "PNR 8123456790 confirmed",
        "Consumer no: 170012345678, pay today",
        "Aadhaar card number 6345 6789 0123",
        "card 4111 1111 1111 1111 exp 09/27",
        "A/c XXXXXXXX4321 and XX 123456789012XX",
        "Transfer Rs 100000000 or 9,85,50,12,376 or 7500000000.00 or 6000000000 rupees",
        "On 2026-08-09 10:15:30 and 09-08-2026 1015",
        "Onion@Rs27 and loans@just 9%",
        "Your password is Welcome@abc1",
        "I have an account at sbi and paid 500 at paytm",
        "mail ra****12@gmail.com",
        "I will come.in the morning.Call me.Click now, B.Com pass",
        "Code SALE0FFERS1 applies",
        "one or two days, ek do din",
    ],
)
def test_look_alikes_stay_out_of_the_five_lists(text):
    assert [pair for pair in found(text) if pair[0] in MAIN_KINDS] == []


def test_digits_at_the_end_of_a_very_long_token_are_part_of_it():
    assert found("a" * 70 + "9855012376") == []


def test_a_number_inside_a_link_is_marked_as_derived():
    assert [entity.derived for entity in extract("wa.me/919855012376")] == [False, True]


def test_a_value_is_returned_once_and_a_repeat_raises_its_confidence():
    (once,) = extract("Call 9855012376")
    (twice,) = extract("Call 9855012376. I said +91 98550 12376")
    assert twice.text == "9855012376"
    assert twice.confidence > once.confidence


def test_an_unknown_upi_handle_lowers_confidence_and_is_kept():
    (known,), (unknown,) = extract("Pay ravi@ybl"), extract("Pay ravi@newbank")
    assert unknown.value == "ravi@newbank"
    assert unknown.confidence < known.confidence


def test_tc_3_2_1_a_valid_upi_id_is_trusted():
    assert extract("scammer@paytm")[0].confidence > 0.9


@pytest.mark.parametrize("number", ["9855012376", "1234567890"])
def test_tc_3_2_2_an_ambiguous_number_is_flagged_for_review(number):
    (entity,) = extract(number)
    assert entity.confidence < 0.6
    assert entity.needs_review


def test_tc_3_2_3_two_upi_ids_and_an_account_are_reliable():
    assert overall_confidence(extract("Use a1@paytm or b2@ybl or account 1234567890123")) > 0.8


def test_tc_3_2_4_nothing_found_has_no_confidence():
    assert overall_confidence(extract("Hello there")) == 0.0


@pytest.mark.parametrize(
    ("written", "dialled"),
    [
        ("98550 12376", "9855012376"),
        ("09855012376", "9855012376"),
        ("+91-98550-12376", "+919855012376"),
        ("9198550123", "9198550123"),
        ("+44 7911 123456", "+447911123456"),
    ],
)
def test_a_phone_keeps_its_country_code_only_if_written(written, dialled):
    assert phone_as_dialled(extract(f"Call {written}")[0]) == dialled


@pytest.mark.parametrize(
    ("text", "masked"),
    [
        ("My Aadhaar is 2345-6789-0123. Deposit in account 5001 0020 0300 45", "My Aadhaar is XXXX-XXXX-0123. Deposit in account 5001 0020 0300 45"),
        ("आधार २३४५६७८९०१२३", "आधार XXXXXXXX०१२३"),
        ("it is 4111111111111111 ok", "it is XXXXXXXXXXXX1111 ok"),
        ("it is 999941057058", "it is XXXXXXXX7058"),
        ("account 2345 6789 0123, call 919855012376", "account 2345 6789 0123, call 919855012376"),
    ],
)  # fmt: skip
def test_case_5_private_numbers_are_masked_and_payees_are_not(text, masked):
    assert mask_sensitive(text) == masked
