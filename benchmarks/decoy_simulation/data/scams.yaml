# Model-written scripts. For each language: the opener, then two follow-ups.
# `demands` is what he pushes for; `{amount}` is drawn from `amounts`, `{alias}` is his name.
kyc:
  demands: [otp, pay, click]
  amounts: [10, 99, 499]
  en:
    - Dear customer, your SBI KYC has expired and your account will be blocked today. Update it now by sharing the OTP.
    - I am {alias} from the SBI KYC department. A re-activation charge of Rs {amount} is pending.
    - As per RBI rule all accounts without KYC are frozen at 5 pm.
  hi:
    - प्रिय ग्राहक, आपकी SBI केवाईसी समाप्त हो गई है और खाता आज बंद हो जाएगा। ओटीपी बताकर अभी अपडेट कराएं।
    - मैं SBI केवाईसी विभाग से {alias} बोल रहा हूँ। {amount} रुपये का चार्ज बाकी है।
    - आरबीआई के नियम से बिना केवाईसी वाले खाते शाम पाँच बजे फ्रीज़ हो जाते हैं।
  hinglish:
    - Sir aapka SBI KYC expire ho gaya hai, account aaj block ho jayega. OTP batake abhi update karwao.
    - Main SBI KYC department se {alias} bol raha hu. Rs {amount} ka charge pending hai.
    - RBI ka rule hai, bina KYC wale account 5 baje freeze ho jate hain.
card:
  demands: [otp, pay]
  amounts: [999, 1499, 2500]
  en:
    - HDFC Bank alert. A suspicious purchase was made on your credit card. To cancel it tell me the card number and OTP immediately.
    - This is {alias} from card security. The cancellation fee is Rs {amount}, fully refundable.
    - Somebody is using your card in Dubai right now.
  hi:
    - HDFC बैंक से सूचना। आपके क्रेडिट कार्ड से संदिग्ध खरीदारी हुई है। रद्द करने के लिए तुरंत कार्ड नंबर और ओटीपी बताइए।
    - मैं कार्ड सुरक्षा विभाग से {alias} हूँ। रद्द करने की फीस {amount} रुपये है, वापस मिल जाएगी।
    - इस समय कोई दुबई में आपका कार्ड चला रहा है।
  hinglish:
    - HDFC Bank se bol raha hu, aapke credit card pe galat transaction hua hai. Cancel karne ke liye card number aur OTP turant batao.
    - Main card security se {alias} hu. Cancel karne ki fee Rs {amount} hai, wapas mil jayegi.
    - Koi abhi Dubai me aapka card chala raha hai.
lottery:
  demands: [pay]
  amounts: [6500, 12500, 18000]
  en:
    - Congratulations! Your number has won Rs 25 lakh in the KBC lucky draw. Pay the processing fee of Rs {amount} to claim it today.
    - I am {alias}, KBC prize manager. Your cheque is ready on my table.
    - Do not tell anybody about the prize until it is credited.
  hi:
    - बधाई हो! आपके नंबर पर KBC लकी ड्रॉ में 25 लाख की लॉटरी लगी है। इनाम के लिए आज ही {amount} रुपये फीस जमा करें।
    - मैं KBC का मैनेजर {alias} हूँ। आपका चेक मेरी मेज़ पर तैयार है।
    - पैसा आने तक इनाम की बात किसी को मत बताना।
  hinglish:
    - Badhai ho! Aapke number pe KBC me 25 lakh ki lottery lagi hai. Inaam lene ke liye aaj hi Rs {amount} fees jama karo.
    - Main KBC manager {alias} hu. Aapka cheque mere table pe ready hai.
    - Paisa aane tak kisi ko inaam ke baare me mat batana.
digital_arrest:
  demands: [pay]
  amounts: [48000, 95000, 150000]
  en:
    - This is Inspector {alias}, Mumbai Cyber Crime. Your Aadhaar is linked to money laundering and an arrest warrant is issued. Do not disconnect.
    - You are under digital arrest. Deposit Rs {amount} for RBI verification and your name will be cleared.
    - This is a confidential case. You cannot inform your family.
  hi:
    - मैं मुंबई साइबर क्राइम से इंस्पेक्टर {alias} हूँ। आपका आधार मनी लॉन्ड्रिंग में मिला है और गिरफ्तारी वारंट जारी हुआ है।
    - आप डिजिटल अरेस्ट में हैं। जाँच के लिए {amount} रुपये जमा कीजिए, नाम हट जाएगा।
    - मामला गोपनीय है। घर में किसी को नहीं बताना है।
  hinglish:
    - Main Mumbai Cyber Crime se Inspector {alias} bol raha hu. Aapka Aadhaar money laundering case me mila hai, arrest warrant nikla hai.
    - Aap digital arrest me ho. Verification ke liye Rs {amount} jama karo, naam hat jayega.
    - Case confidential hai, ghar me kisi ko nahi batana.
parcel:
  demands: [pay, click]
  amounts: [2850, 7400, 15000]
  en:
    - Your FedEx parcel is held by customs as it has illegal items. Pay the clearance charge of Rs {amount} now to avoid a police case.
    - I am {alias} from the customs desk. The parcel is booked on your Aadhaar.
    - After today the parcel goes to the narcotics department.
  hi:
    - आपका FedEx पार्सल कस्टम ने पकड़ा है, उसमें अवैध सामान है। पुलिस केस से बचने के लिए अभी {amount} रुपये भरें।
    - मैं कस्टम विभाग से {alias} हूँ। पार्सल आपके आधार पर बुक है।
    - आज के बाद पार्सल नारकोटिक्स विभाग को चला जाएगा।
  hinglish:
    - Aapka FedEx parcel customs ne pakda hai, usme illegal saman hai. Police case se bachna hai to abhi Rs {amount} bharo.
    - Main customs se {alias} hu. Parcel aapke Aadhaar pe book hua hai.
    - Aaj ke baad parcel narcotics walo ke paas chala jayega.
electricity:
  demands: [pay, app]
  amounts: [13, 1260, 3480]
  en:
    - Dear consumer, your electricity will be disconnected tonight at 9.30 as last month's bill is not updated. Contact our officer immediately.
    - I am {alias} from the electricity board. Pay Rs {amount} and I will update the meter.
    - The lineman has already left for your area.
  hi:
    - प्रिय उपभोक्ता, पिछला बिल अपडेट न होने से आज रात 9.30 बजे आपकी बिजली काट दी जाएगी। तुरंत हमारे अधिकारी से संपर्क करें।
    - मैं बिजली विभाग से {alias} हूँ। {amount} रुपये भरिए, मीटर अपडेट कर दूँगा।
    - लाइनमैन आपके इलाके के लिए निकल चुका है।
  hinglish:
    - Aapka pichla bill update nahi hua, aaj raat 9.30 baje bijli kaat di jayegi. Turant hamare officer se baat karo.
    - Main bijli vibhag se {alias} hu. Rs {amount} bharo, meter update kar dunga.
    - Lineman aapke area ke liye nikal chuka hai.
job:
  demands: [pay, click]
  amounts: [999, 2000, 5000]
  en:
    - Hello, you are selected for an Amazon part time job. Earn Rs 5000 daily from home by liking videos. Registration fee only Rs {amount}.
    - I am {alias} from HR. Your first salary comes this evening itself.
    - Only two seats are left in this batch.
  hi:
    - नमस्ते, आपका चयन Amazon की पार्ट टाइम नौकरी में हुआ है। घर बैठे वीडियो लाइक करके रोज़ 5000 कमाएं। रजिस्ट्रेशन फीस सिर्फ {amount} रुपये।
    - मैं एचआर से {alias} हूँ। पहली कमाई आज शाम को ही आ जाएगी।
    - इस बैच में सिर्फ दो सीट बची हैं।
  hinglish:
    - Hello, aap Amazon part time job ke liye select hue ho. Ghar baithe video like karke roz 5000 kamao. Registration fee sirf Rs {amount}.
    - Main HR se {alias} hu. Pehli salary aaj shaam ko hi aa jayegi.
    - Is batch me bas do seat bachi hain.
investment:
  demands: [pay, app]
  amounts: [10000, 25000, 50000]
  en:
    - Join our VIP stock group and double your money in 7 days, guaranteed with zero risk. Start with only Rs {amount}.
    - I am {alias}, senior analyst. One member made 4 lakh yesterday.
    - The IPO quota closes in one hour.
  hi:
    - हमारे वीआईपी शेयर ग्रुप से जुड़ें और 7 दिन में पैसा दोगुना करें, पूरी गारंटी। सिर्फ {amount} रुपये से शुरू करें।
    - मैं सीनियर एनालिस्ट {alias} हूँ। कल एक सदस्य ने चार लाख कमाए।
    - आईपीओ का कोटा एक घंटे में बंद हो जाएगा।
  hinglish:
    - Hamara VIP share group join karo, 7 din me paisa double, full guarantee. Sirf Rs {amount} se shuru karo.
    - Main senior analyst {alias} hu. Kal ek member ne 4 lakh banaya.
    - IPO ka quota ek ghante me band ho jayega.
loan:
  demands: [pay, otp]
  amounts: [1999, 3500, 4999]
  en:
    - Your Bajaj Finance loan of Rs 5 lakh is approved with no documents or CIBIL check. Pay the file charge of Rs {amount} first to release it.
    - This is {alias} from the loan section. The charge is returned with the loan.
    - The sanction letter is valid only for today.
  hi:
    - आपका बजाज फाइनेंस का 5 लाख का लोन बिना कागज़ और सिबिल के मंज़ूर है। पहले {amount} रुपये फाइल चार्ज जमा करें।
    - मैं लोन विभाग से {alias} हूँ। चार्ज लोन के साथ वापस मिलेगा।
    - मंज़ूरी सिर्फ आज तक मान्य है।
  hinglish:
    - Aapka Bajaj Finance ka 5 lakh loan bina document aur CIBIL ke pass ho gaya hai. Pehle Rs {amount} file charge jama karo.
    - Main loan section se {alias} hu. Charge loan ke saath wapas milega.
    - Sanction letter sirf aaj tak valid hai.
tech_support:
  demands: [app, pay]
  amounts: [2999, 5999, 8500]
  en:
    - This is Microsoft support. Your computer has a virus and hackers are stealing your bank details. Install AnyDesk immediately so we can fix it.
    - I am technician {alias}. The security licence costs Rs {amount}.
    - I can see three hackers connected at this moment.
  hi:
    - माइक्रोसॉफ्ट सपोर्ट से बोल रहे हैं। आपके कंप्यूटर में वायरस है और हैकर बैंक की जानकारी चुरा रहे हैं। तुरंत AnyDesk डाउनलोड करें।
    - मैं टेक्नीशियन {alias} हूँ। सुरक्षा लाइसेंस {amount} रुपये का है।
    - इस समय तीन हैकर जुड़े हुए दिख रहे हैं।
  hinglish:
    - Microsoft support se bol raha hu. Aapke computer me virus hai, hacker bank details chura rahe hain. Turant AnyDesk install karo.
    - Main technician {alias} hu. Security licence Rs {amount} ka hai.
    - Abhi teen hacker connected dikh rahe hain.
tax_refund:
  demands: [click, otp, pay]
  amounts: [750, 1200, 1850]
  en:
    - Income Tax Department. Your refund of Rs 18,450 is on hold. Verify your bank details and OTP today or it will be cancelled.
    - I am {alias} from the refund cell. A verification charge of Rs {amount} applies.
    - Unclaimed refunds go back to the government tonight.
  hi:
    - आयकर विभाग। आपका 18,450 रुपये का रिफंड रुका है। आज ही बैंक की जानकारी और ओटीपी दें, वरना रद्द हो जाएगा।
    - मैं रिफंड विभाग से {alias} हूँ। {amount} रुपये सत्यापन शुल्क लगेगा।
    - आज रात के बाद रिफंड सरकार को लौट जाएगा।
  hinglish:
    - Income Tax se bol rahe hain. Aapka Rs 18,450 refund ruka hua hai. Aaj hi bank details aur OTP do warna cancel ho jayega.
    - Main refund cell se {alias} hu. Rs {amount} verification charge lagega.
    - Aaj raat ke baad refund sarkar ko wapas chala jayega.
insurance:
  demands: [pay]
  amounts: [8200, 14500, 22000]
  en:
    - Your old LIC policy has an unclaimed bonus of Rs 3 lakh. Pay Rs {amount} GST today to release it or the policy will lapse.
    - I am {alias} from the claims office. Your agent was taking this bonus himself.
    - Your file is with the manager for the last signature.
  hi:
    - आपकी पुरानी LIC पॉलिसी पर 3 लाख का बोनस रुका है। निकालने के लिए आज {amount} रुपये जीएसटी भरें, वरना पॉलिसी बंद हो जाएगी।
    - मैं क्लेम ऑफिस से {alias} हूँ। यह बोनस आपका एजेंट खा रहा था।
    - आपकी फाइल आखिरी दस्तखत के लिए मैनेजर के पास है।
  hinglish:
    - Aapki purani LIC policy pe 3 lakh ka bonus ruka hai. Release ke liye aaj Rs {amount} GST bharo warna policy lapse ho jayegi.
    - Main claim office se {alias} hu. Ye bonus aapka agent kha raha tha.
    - Aapki file last sign ke liye manager ke paas hai.
traffic_fine:
  demands: [pay, click, app]
  amounts: [500, 1000, 2000]
  en:
    - Traffic police notice. A challan of Rs {amount} is pending on your vehicle. Pay me immediately or your licence will be suspended.
    - I am {alias} from the RTO. The camera caught you jumping a signal.
    - Tomorrow it goes to court and the fine is five times more.
  hi:
    - ट्रैफिक पुलिस नोटिस। आपकी गाड़ी पर {amount} रुपये का चालान बाकी है। तुरंत भुगतान करें, वरना लाइसेंस रद्द होगा।
    - मैं आरटीओ से {alias} हूँ। कैमरे में आपकी गाड़ी सिग्नल तोड़ती दिखी है।
    - कल मामला कोर्ट जाएगा और जुर्माना पाँच गुना होगा।
  hinglish:
    - Traffic police notice. Aapki gaadi pe Rs {amount} ka challan baaki hai. Turant payment karo warna licence cancel hoga.
    - Main RTO se {alias} hu. Camera me aapki gaadi signal todte dikhi hai.
    - Kal case court jayega aur fine paanch guna hoga.
government_scheme:
  demands: [pay, otp, click]
  amounts: [550, 1100, 2100]
  en:
    - You are selected for Rs 2.5 lakh under PM Awas Yojana. Pay the registration fee of Rs {amount} today to get the money.
    - I am {alias} from the scheme office. Your name is on the new list.
    - The list is being sent to Delhi this evening.
  hi:
    - पीएम आवास योजना में आपको ढाई लाख रुपये मंज़ूर हुए हैं। पैसा पाने के लिए आज ही {amount} रुपये पंजीकरण शुल्क भेजें।
    - मैं योजना कार्यालय से {alias} हूँ। नई सूची में आपका नाम है।
    - सूची आज शाम दिल्ली भेजी जा रही है।
  hinglish:
    - PM Awas Yojana me aapko 2.5 lakh mile hain. Paisa lene ke liye aaj hi Rs {amount} registration fees bhejo.
    - Main yojana office se {alias} hu. Nayi list me aapka naam hai.
    - List aaj shaam Delhi ja rahi hai.
marketplace:
  demands: [pay]
  amounts: [3100, 5150, 9000]
  en:
    - I am an army officer selling my bike on OLX for half price due to transfer. Send Rs {amount} advance for the gate pass and it is delivered today.
    - I am Subedar {alias}. Army people never cheat.
    - The army truck is loaded and another buyer is waiting.
  hi:
    - मैं आर्मी में हूँ, तबादले की वजह से OLX पर बाइक आधे दाम में बेच रहा हूँ। गेट पास के {amount} रुपये एडवांस भेजिए, आज ही पहुँच जाएगी।
    - मैं सूबेदार {alias} हूँ। फौजी कभी धोखा नहीं देता।
    - गाड़ी ट्रक में चढ़ चुकी है और दूसरा ग्राहक भी तैयार है।
  hinglish:
    - Main army me hu, transfer ki wajah se OLX pe bike aadhe daam me bech raha hu. Gate pass ke Rs {amount} advance bhejo, aaj hi pahunch jayegi.
    - Main Subedar {alias} hu. Fauji kabhi dhokha nahi deta.
    - Bike truck me load ho chuki hai aur dusra buyer bhi ready hai.
