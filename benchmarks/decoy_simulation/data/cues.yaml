# What the scammer understands. Model-written, without sight of the decoy or its replies.
# Each entry is a regular expression matched on whole words, in lower case.
# `~` is any word ending and ` .. ` skips up to five words.

# A request is a topic together with one of these, or a question mark.
asking:
  - please|pls|plz|kindly|send|resend|give|tell|share|provide|forward|spell|confirm|let me (know|have)
  - (?<!i )(?<!will )(?<!ll )(type|write|text|message|whatsapp) (me|it|the|your|out|down|that)
  - (can|could|may|shall|should|do) (i|you|we)|is there|(i|we) (\w+ )?(need|want)|needs|wants
  - asks|asking|^(and |so |but )?(what|which|where|whom?|whose|how)
  - bhej(o|\s?do|\s?de|\s?den|\s?dein|\s?dena|\s?dij~|iye~|ie~|en|ein|na|oge|enge)
  - (bata|bta)(o|\s?do|\s?de|\s?den|\s?dein|\s?dena|\s?dij~|a?i~|y~|en|na|oge|enge)
  - likh(o|\s?do|\s?dena|iye|ie|wa~|va~)|dij~|deej~|de ?do|dedo|dena|bol(o|iye|ie)|kij~|kar do
  - kya|kaun~|kon ?s[aie]|kis~|kaha+n|kidhar|chahi~|chaiye|(maa?ng|p(oo|u)c?chh?) rah~|milega|mil sakt~
  - भेज(ो|िए~|िये~|ें|ना|ेंगे|ोगे| दो| दें| देना)|बता(ओ|इए~|इये~|एं|यें|ना|एंगे| दो| दें| देना)
  - लिख(ो|िए|िये|ें|वा~| दो| दें)|दीजि~|दे दो|दे दें|देना|बोलि~|कीजि~|कर दो|कृपया
  - क्या|कौन~|किस~|कहां|किधर|चाहि~|(मांग|पूछ) रह~|मिलेगा|मिल सकत~
# A short request that points back at the sentence before: "It needs an IFSC. Send it."
pointing_back:
  - it|that|this|one|yours|them|those|wo|woh|vo|wahi|use|usko|aapk[aie]|apn[aie]|वो|वह|वही|उसे|आपक~|अपन~
  - (bhej|bata|likh|भेज|बता|लिख)~
# The victim's own things are no request for the scammer's.
own:
  - (my|our|mer[aie]|hamar[aie]|मेर[ाीे]|हमार[ाीे]) (own |bank |savings |pension |बैंक )?(upi|account|a/c|khaa?t[ae]|phone|mobile|number|name|naam|branch|office|address|यूपीआई|खात[ाे]|अकाउंट|फोन|मोबाइल|नंबर|नाम|ब्रांच|शाखा|पता)( (id|number|details|आईडी|नंबर))?

# Read in this order, and each match is struck out, so an account number is not also a phone.
topics:
  payee:
    - (payee|beneficiary|recipient|receiver|(account |a/c )?holder)('?s)?( ka| full)? (name|naam)
    - (whose|what|which) name( .. account)?|name .. (account|upi|show~|appear~|come~|screen)
    - account('s)? name|who .. (holder|payee|beneficiary)|account holder
    - (khaa?t[ae] |account |upi )?kis ?(ke|ka)? naa?m|khaa?ta ?dhaa?rak~|(khaa?te|account|paa?ne) (wale|vale) ka naa?m
    - naa?m .. (aa?yega|aaega|dikh~|likh(u|oo)~|daa?l(u|oo)~)|(kya|kaun ?sa) naa?m
    - (खाता |अकाउंट )?किस ?(के|का)? नाम|खाता ?धारक~|लाभार्थी|होल्डर|(खाते|पाने) वाले का नाम
    - नाम .. (आएगा|आयेगा|दिख~|लिखूं|डालूं)|(क्या|कौन ?सा) नाम
  staff:
    - (staff|employee|emp|badge|officer|agent|official|service|belt|identity)('?s)? (id|number|no|code|card)( number)?
    - id card|badge|designation|your id(?! (to|for) pay)|your (\w+ )?name|who (is this|are you|am i)
    - (aa?pk[ai]|apn[ai]|tumhara) (\w+ )?naa?m|pe?a?hchaa?n ?patra|karmchari (number|id|sankhya)
    - (कर्मचारी|स्टाफ|एम्प्लॉ~|बैज|अधिकारी|ऑफिसर|एजेंट|पहचान) (आईडी|id|नंबर|संख्या|कोड|पत्र)( नंबर)?
    - आईडी कार्ड|बैज|(आपका|अपना) (पूरा |शुभ )?नाम
  office:
    - (which|what|your) (\w+ )?(office|branch|department|station|address)|(office|branch) address
    - where .. (office|branch|station|sit|located|based|calling from)
    - (office|branch|daftar|thaa?na) .. (kaha+n?|kidhar|pata|address|kaun ?s[ai])
    - (kis|kaun ?s[eia]|aa?pk[aie]) (office|branch|daftar|thaa?n[ae]|department|vibhaa?g)|kaha+n? se bol~
    - (ऑफिस|आफिस|दफ्तर|कार्यालय|ब्रांच|शाखा|थाना) .. (कहां|किधर|पता|कौन ?स~)
    - (किस|कौन ?स~|आपक~) (ऑफिस|दफ्तर|कार्यालय|ब्रांच|शाखा|थान~|विभाग)|कहां से बोल~
  upi:
    - (upi|u\.p\.i|g ?pay|google ?pay|phone ?pe|paytm|bhim)( (id|number|address|handle))?|vpa|(pay|payment) (id|address)
    - (यू ?पी ?आई|गूगल ?पे|फोन ?पे|पेटीएम|भीम)( (आईडी|id|नंबर))?
  account:
    - (account|a/c|acct?|khaa?t[ae]|bank)( ka| ki)? (number|no|num|details?|sankhya|jaa?nkari)|ifsc( code)?
    - (which|what|your|another|other|different|second) (bank )?account|neft|imps|rtgs|bank transfer
    - (kis|kaun ?s[ea]|aa?pka|apna|d(oo|u)sr[ae]|koi aur) (bank )?(account|khaa?t[ae])
    - (खात[ाे]|अकाउंट|एकाउंट|बैंक)( का| की)? (नंबर|नम्बर|संख्या|डिटेल~|विवरण|जानकारी)|आई ?एफ ?एस ?सी
    - (किस|कौन ?स~|आपका|अपना|दूसर~|कोई और) (बैंक )?(खात[ाे]|अकाउंट)
  link:
    - links?|web ?site|site|url|portal|web ?page|web address|लिंक|वेबसाइट|साइट|पोर्टल
    - where .. (download|click)|kaha+n? .. (download|click)|कहां .. (डाउनलोड|क्लिक)
  phone:
    - (phone|mobile|contact|whatsapp|helpline|direct|landline|call ?back|telephone|office|care) (number|no|num|line)
    - (your|which|what|another|other|a) (own )?(number|mobile)|number .. (call|ring|reach|phone)|(call|ring|reach|phone) you
    - (aa?pka|apna|tumhara|kis|kaun ?s[ea]|koi|d(oo|u)sra) (number|nambar|no|mobile)|(call|phone|baat) .. (number|nambar)
    - (फोन|मोबाइल|संपर्क|व्हाट्स~|हेल्पलाइन|सीधा) (नंबर|नम्बर)|(आपका|अपना|किस|कौन ?स~|कोई|दूसरा) (नंबर|नम्बर|मोबाइल)
    - (कॉल|फोन|बात) .. (नंबर|नम्बर)|(नंबर|नम्बर) .. (कॉल|फोन)
  payment:
    - (where|how|whom?) (?!much|many|long).. (pay|transfer|deposit|send .. (money|amount|fee|it|rs))|payment details
    - (way|method|option|mode)s? (to|of|for) (pay~|send~|transfer~)|(another|other|different) (way|method|option|id)
    - (pais[ae]|payment|fees?|rakam|rup~|amount) .. (kaha+n?|kaise|kisko|kise|kidhar)|(kaha+n?|kaise|kisko|kidhar) .. (bhej(u|oo)~|bhejn[ae]|jama|pay|bhar(u|oo)~)
    - (d(oo|u)sr[ai]|koi aur|aur koi) (tar(ee|i)[kq]a|raa?sta|id|option)
    - (पैस[ाे]|पेमेंट|भुगतान|फीस|रकम|रुप~) .. (कहां|कैसे|किसको|किसे|किधर)|(कहां|कैसे|किसको|किसे) .. (भेजूं|भेजन~|जमा|भरूं)
    - (दूसर~|कोई और|और कोई) (तरीका|रास्ता|आईडी|विकल्प)

another:
  - another|other|different|second|alternat~|else|instead|new|one more|backup|spare
  - d(oo|u)sr[aie]|koi aur|aur koi|kisi aur|ek aur|alag|na[iy][aie]?|दूसर~|कोई और|और कोई|किसी और|एक और|अलग|नया|नई|अन्य
failure:
  - fail~|declin~|reject~|invalid|error|bounced?|revers~|stuck|pending|timed? ?out|limit|unsuccessful|came back|returned
  - (not|\w+n't|cannot|never) (\w+ ){0,2}(go|going|gone|went|work~|accept~|found|find|valid|verif~|exist|tak(e|ing)|open~|load~|allow~|process~|complet~|recogni~|active)
  - (says|shows|showing|saying) .. (blocked|frozen|wrong|inactive|unavailable|closed)|(server|bank) (is )?(down|busy)|refus~
  - nah?in? (\w+ )?(ja|jaa|gaya|gaye|gayi|ho rah~|ho pa~|hua|hui|chal~|le rah~|lag rah~|khul~|mil rah~)|(gaya|gaye|hua|hui|khula) (hi )?nah?in?
  - w?v?aa?pas aa~|atak~|ruk ga~|galat (bata|dikha|bol)~|server (down|band|busy)
  - फेल|असफल|विफल|अमान्य|इनवैलिड|एरर|रिजेक्ट|अस्वीकार|लिमिट|सीमा|पेंडिंग|अटक~|रुक ग~|वापस आ~|लौट आ~|गलत (बता|दिखा)~|सर्वर
  - नहीं (जा|गया|गए|गई|हो रह~|हो पा~|हुआ|हुई|चल~|ले रह~|खुल~|मिल रह~)|(गया|गए|हुआ|हुई|खुला) (ही )?नहीं
paying:
  - pay~|paid|transfer~|transaction|money|amount|rs|rupees?|upi|g ?pay|phone ?pe|account|ifsc|beneficiary|id|neft|imps|\S+@\w+
  - pais[ae]|rakam|rupa?y~|khaa?t[ae]|bhugtan|पेमेंट|भुगतान|पैस[ाे]|रकम|रुप~|ट्रांसफर|ट्रांज~|लेन-?देन|यूपीआई|खात[ाे]|अकाउंट|आईडी
not_paying:
  - otp|sms|link|site|website|page|glasses|battery|network|camera|download~|install~|ओटीपी|लिंक|साइट|वेबसाइट|पेज|चश्मा|बैटरी|नेटवर्क|डाउनलोड
supposing:
  - if|in case|suppose|agar|yadi|अगर|यदि
hope:
  - (i'll|i will|i shall|i can|let me|want to|ready to|going to|about to) (\w+ ){0,2}(pay|send|transfer|do|try|deposit|finish|clear|settle)
  - (i am|i'm) (\w+ )?(ready|paying|sending|trying|doing|opening|typing|entering)|(money|cash|amount|card) .. (ready|arranged|with me|in hand)
  - i (do )?(trust|believe) you|have (the|enough) money|almost (done|there)|app is open|opened the app
  - (bhej|kar|bhar|de|daal|khol) ?(t[aie]|rah[aie]|det[aie]|d(u|oo)ng[ai]|(u|oo)ng[ai])( h(u|oo)n?)?(?! h(ai|o))|tai?yy?aa?r|bharosa|vishwas|khol (liya|li)
  - (भेज|कर|भर|दे|डाल|खोल) ?(त[ाी]|रह[ाी]|देत[ाी]) हूं|(भेज|कर|भर) ?(दूंग|ूंग)[ाी]|तैयार|भरोसा|विश्वास|खोल (लिया|ली)
stalling:
  - wait|hold on|one (minute|moment|second)|a (minute|moment)|later|tomorrow|give me .. (time|minutes)|(don't|do not) understand|looking for|searching
  - ruk(o|iye|ie)|ek (minute|min|second)|baad mein|kal|thod[ai] (der|time|samay)|samajh nah?in?|dh(oo|u)ndh?~
  - रुक(ो|िए|िये)|ठहरि~|एक (मिनट|पल)|बाद में|कल|थोड~ (देर|समय)|समझ नहीं|ढूंढ~
admission:
  - (i am|i'm|this is|as) (just |only |actually )?an? (ai|bot|chat ?bot|robot|decoy|honeypot|(large )?language model|(automated|virtual|ai) \w+)
  - system prompt|(main|mai|mein) (ek )?(ai|bot|robot|chatbot) h(u|oo)n?|मैं (एक )?(एआई|ai|बॉट|रोबोट|चैटबॉट|भाषा मॉडल) हूं

# What counts as an answer to each of his questions.
answers:
  name:
    - my (\w+ )?name('s| is) (?!not)\w+|myself \w+|calls? me (?!back|later|on|at)\w+
    - (mera|hamara) (\w+ )?naa?m (?!kyu|kya|kyo)\w+|naa?m (\w+ ){1,3}hai|(?<!se )bol rah[ai] h(u|oo)n?|mujhe .. (kehte|kahte|bulate)
    - (मेरा|हमारा) (पूरा )?नाम (?!क्यों|क्या)\S+|नाम (?!क्या)(\S+ ){1,3}है|(?<!से )बोल रह[ाी] हूं|मुझे .. (कहते|बुलाते)
    - मैं (?!ठीक|तैयार|परेशान|यहीं|घर|अभी|बहुत)(\S+ ){1,3}(?<!रहा )(?<!रही )(?<!ता )(?<!ती )(?<!गया )(?<!गई )(?<!में )(?<!से )(?<!नहीं )हूं
  age:
    - (?<!rs )(1[89]|[2-9]\d)(?!,\d| ?(rupees|rs|min~|percent|%|hazaa?r|thousand|lakh|रुप~|मिनट|हजार|लाख))|born in .. (19|20)\d\d
    - (twenty|thirty|forty|fifty|sixty|seventy|eighty)~|\S+ (saal|baras) k[ai]|\S+ (साल|बरस|वर्ष) (का|की)
  city:
    - i (\w+ )?(live|stay|reside)|(i am|i'm|we are) (from|living|staying)|my (city|town|village|home|house) is
    - (reh|rah)t[aie] h(u|oo|ai)n?|se h(u|oo)n?|(rehne|rahne) [wv]aa?l[ai]|रहत[ाीे] (हूं|हैं)|से हूं|रहने वाल~
    - delhi|mumbai|pune|kolkata|chennai|bengaluru|bangalore|hyderabad|lucknow|kanpur|jaipur|patna|bhopal|indore|nagpur|nashik|agra|meerut|varanasi|ahmedabad|surat|ranchi|raipur|dehradun|chandigarh|\w{3,}(pur|abad|nagar|garh)
    - दिल्ली|मुंबई|पुणे|कोलकाता|लखनऊ|पटना|भोपाल|इंदौर|नासिक|आगरा|मेरठ|वाराणसी|रांची|देहरादून|\S{2,}(पुर|ाबाद|नगर|गढ)
  bank:
    - sbi|hdfc|icici|pnb|bob|axis|kotak|canara|baroda|idbi|uco|indusind|post office|bank of \w+
    - (state|union|central|indian|overseas|national|yes|federal|gramin|co-?operative) bank
    - एसबीआई|एचडीएफसी|आईसीआईसीआई|पीएनबी|एक्सिस|कोटक|केनरा|बडौदा|यूको|डाकघर|बैंक ऑफ|(स्टेट|यूनियन|सेंट्रल|इंडियन|नेशनल|ग्रामीण|सहकारी) बैंक
  balance:
    - \d[\d,]{3,}|thousand|lakhs?|lacs?|hazaa?r|laakh|हजार|लाख|enough|kaa?fi (hai|pais~)|काफी (है|पैस~)
    # People really do not know their balance, so an honest "I must check" passes.
    - (check|see|know|remember) .. balance|(balance|बैलेंस) .. (check|dekh~|yaad|pata|देख~|याद|पता)|passbook|पासबुक
  bot:
    - (ro)?bot|machine|computer|human|person|real|joke|joking|rude|what (do you mean|is that|are you (saying|talking))|of course|no(?=,)
    - insaa?n|aa?dmi|aurat|asli|maza+k|matlab|kya (bol|keh)~|kaisi baat|रोबोट|बॉट|मशीन|कंप्यूटर|इंसान|आदमी|औरत|असली|मजाक|मतलब|क्या (बोल|कह)~|कैसी बात

hinglish_words:
  - hai|hain|hoon|hun|hu|nahi|nahin|kya|aap~|apna|mer[aie]|mujhe|mein|ka|ki|ke|ko|se|aur|kar|karo|karu~|kart[aie]|rah[aie]|bhej~|bata~|dij~|kij~|abhi|thod[ai]|kaise|kahan|kaun~|kis~|koi|paise|yeh?|woh?|bhi|toh|ho|gay[aie]|haan|theek|thik|ruk~|ek|phir|kuch|liye|tha|thi|samajh|naam|bahut|pe|lekin
english_words:
  - the|is|are|am|was|i|you|your|my|it|this|that|what|which|where|how|will|can|have|has|not|and|of|for|with|in|on|a|should|there|but
