"""What stations' signs say, where the dictionary cannot tell. All of it is model-labelled."""

import re


def _pairs(text: str) -> dict[str, str]:
    return dict(re.findall(r"(\S+)=([^=;\n]+)", text))


# Loan words, and names that the dictionary lacks, or has for several stations.
ENGLISH = _pairs("""
鹿島サッカースタジアム=Kashima Soccer Stadium; 流山セントラルパーク=Nagareyama Central Park
柏の葉キャンパス=Kashiwanoha Campus; とうきょうスカイツリー=Tokyo Skytree
心臓血管センター=Shinzo-kekkan Center; 越谷レイクタウン=Koshigaya Laketown
空港第2ビル=Narita Airport Terminal 2·3; 成田空港=Narita Airport Terminal 1
ソシオ流通センター=Socio Ryutsu Center; 行川アイランド=Namegawa Island
千葉ニュータウン中央=Chiba New Town Chuo; 地区センター=Chiku Center; スポーツセンター=Sports Center
京王よみうりランド=Keio Yomiuri Land; 京王多摩センター=Keio Tama Center
読売ランド前=Yomiuri Land-mae; 小田急多摩センター=Odakyu Tama Center; たまプラーザ=Tama Plaza
テレコムセンター=Telecom Center; 有明テニスの森=Ariake Tennis-no-mori; 多摩センター=Tama Center
天王洲アイル=Tennozu Isle; 流通センター=Ryutsu Center; 東京テレポート=Tokyo Teleport
品川シーサイド=Shinagawa Seaside; YRP野比=YRP Nobi; 富士フイルム前=Fujifilm-mae
センター北=Center Kita; センター南=Center Minami; 産業振興センター=Sangyo-shinko Center
上三依塩原温泉口=Kamimiyori-shiobara-onsenguchi; 岡本=Okamoto; 大和=Yamato; 羽黒=Haguro
万博記念公園=Bampaku-kinen-koen; 高田の鉄橋=Takadano-tekkyo; 北山=Kitayama; 仁井田=Niita
富田=Tomita; 牛田=Ushida; 獨協大学前=Dokkyo-daigaku-mae; 新田=Shinden
東武動物公園=Tobu-dobutsu-koen; 板荷=Itaga; 渡瀬=Watarase; 運動公園=Undo-koen; 本宿=Motojuku
中野=Nakano; 小川町=Ogawamachi; 金島=Kanashima; 佐野のわたし=Sanonowatashi
高崎商科大学前=Takasaki-shoka-daigaku-mae; 赤坂=Akasaka; 東新川=Higashi-nikkawa; 天王宿=Tennojuku
新小平=Shin-kodaira; 吉川美南=Yoshikawa-minami; 高尾=Takao; ときわ台=Tokiwadai; 北坂戸=Kita-sakado
森林公園=Shinrin-koen; 愛宕=Atago; 一本松=Ippommatsu; 新富町=Shintomicho; 北参道=Kita-sando
石原=Ishiwara; 和銅黒谷=Wado-kuroya; 鉄道博物館=Tetsudo-hakubutsukan; 丸山=Maruyama; 巌根=Iwane
千歳=Chitose; 学園前=Gakuen-mae; 成田湯川=Narita-yukawa; 城見ヶ丘=Shiromigaoka; 元山=Motoyama
市役所前=Shiyakusho-mae; 県庁前=Kencho-mae; 古里=Kori; 八坂=Yasaka; 競艇場前=Kyoteijo-mae
京成曳舟=Keisei-hikifune; 山田=Yamada; 足柄=Ashigara; 不動前=Fudo-mae; 江田=Eda; 長原=Nagahara
千鳥町=Chidoricho; 山下=Yamashita; 梅屋敷=Umeyashiki; 安針塚=Anjinzuka; 県立大学=Kenritsu-daigaku
田原町=Tawaramachi; 稲荷町=Inaricho; 末広町=Suehirocho; 宝町=Takaracho
荒川一中前=Arakawa-itchu-mae; 王子駅前=Oji-ekimae; 向原=Mukohara; 都電雑司ヶ谷=Toden-zoshigaya
高野=Koya; 番田=Banda; こどもの国=Kodomonokuni; 富士見町=Fujimicho
都筑ふれあいの丘=Tsuzuki-fureainooka
""")
# Renamed since the list was made: each one's name now, and in English.
RENAMED = {
    old: tuple(new.split(",", 1))
    for old, new in _pairs("""
南町田=南町田グランベリーパーク,Minami-machida Grandberry Park
羽田空港国内線ターミナル=羽田空港第1・第2ターミナル,Haneda Airport Terminal 1·2
羽田空港国際線ターミナル=羽田空港第3ターミナル,Haneda Airport Terminal 3
羽田空港国際線ビル=羽田空港第3ターミナル,Haneda Airport Terminal 3
羽田空港第1ビル=羽田空港第1ターミナル,Haneda Airport Terminal 1
羽田空港第2ビル=羽田空港第2ターミナル,Haneda Airport Terminal 2
産業道路=大師橋,Daishibashi; 花月園前=花月総持寺,Kagetsu-sojiji
仲木戸=京急東神奈川,Keikyu Higashi-kanagawa; 新逗子=逗子・葉山,Zushi·Hayama
佐貫=龍ケ崎市,Ryugasakishi; 国際展示場正門=東京ビッグサイト,Tokyo Big Sight
船の科学館=東京国際クルーズターミナル,Tokyo International Cruise Terminal
""").items()
}
# What people call an airport's main station.
ALSO = {
    "羽田空港第1・第2ターミナル": ("Haneda Airport", "羽田空港"),
    "成田空港": ("Narita Airport",),
    "とうきょうスカイツリー": ("東京スカイツリー",),
}
