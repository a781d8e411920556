# Households in 75 villages in Karnataka, and the four tables of a paper on them. docs/specifications.md explains each.
analyses:
  karnataka_tetrad:
    dataset: karnataka
    model: tetrad_logit
    terms: [same(hohreligion), absdiff(room_no), product(leader)]
    cluster: group  # villages differ, above all in how much religion matters
    labels:
      same(hohreligion): Same religion
      same(castesubcaste): Same caste
      absdiff(room_no): Gap in rooms
      product(leader): Both leaders
      no_rooms: Rooms do not matter
      within: Rooms, within a religion
      equal: Religion equals caste
  joint:    {like: karnataka_tetrad, model: joint_mle}
  caste:    {like: karnataka_tetrad, add_terms: same(castesubcaste), label: With caste}

  rooms:    {like: karnataka_tetrad, add_terms: "same(hohreligion):absdiff(room_no)", label: Rooms}
  leaders:  {like: karnataka_tetrad, add_terms: "same(hohreligion):product(leader)", label: Leaders}

  wired:    {like: karnataka_tetrad, where: wired, label: With electricity}
  poor:     {like: karnataka_tetrad, where: not owns_latrine, label: Without a latrine}
  similar:  {like: karnataka_tetrad, where_pairs: "absdiff(bed_no) <= 1", label: Similar in beds}
  sizes:    {like: joint, drop_terms: absdiff(room_no), by: house_size}

  rooms_test:
    like: rooms
    label: Rooms
    hypotheses:
      no_rooms: ["absdiff(room_no) = 0", "same(hohreligion):absdiff(room_no) = 0"]
      within: "absdiff(room_no) + same(hohreligion):absdiff(room_no) = 0"
  caste_test: {like: caste, label: Caste, hypotheses: {equal: "same(hohreligion) = same(castesubcaste)"}}

tables:
  main:         {analyses: [karnataka_tetrad, joint, caste], stars: true}
  interactions: {analyses: [karnataka_tetrad, rooms, leaders], stars: true}
  subsamples:   {analyses: [wired, poor, similar], stars: true}
  tests:        {analyses: [rooms_test, caste_test], odds_ratios: true}

datasets:
  karnataka:
    label: Karnataka
    source: 'Banerjee, Chandrasekhar, Duflo and Jackson (2013), "The diffusion of microfinance", Science'
    terms_of_use: CC0, as reported by third parties
    nodes:
      path: data/raw/karnataka/household_characteristics.dta
      url: https://raw.githubusercontent.com/ftschofenig/EmergentDirectedness/db3af2be1ed24ea81c81787bb80034e1c29e619d/datav4.0/Data/2.%20Demographics%20and%20Outcomes/household_characteristics.dta
      sha256: c3f34d4c3ea6e79700c9155a62bf6d5e14200c70722ab0ae645f0de3c9eab711
      id: adjmatrix_key
      group: village
      define:
        wired: electricity != 'No'
        owns_latrine: latrine == 'Owned'
        house_size: quantile_group(room_no, 3)
    # One unlabelled matrix for each village. Its rows are numbered from 1, as adjmatrix_key is.
    edges:
      path: "data/raw/karnataka/adjacency/adj_allVillageRelationships_HH_vilno_{group}.csv"
      url: "https://raw.githubusercontent.com/ftschofenig/EmergentDirectedness/db3af2be1ed24ea81c81787bb80034e1c29e619d/datav4.0/Data/1.%20Network%20Data/Adjacency%20Matrices/adj_allVillageRelationships_HH_vilno_{group}.csv"
      sha256:
        1: 6444ef4b989659e95af6e484559e0ac6db8895f717d46f4cb7bec6b7055e0e21
        2: a2f162fdf087fb38298724bd41a87c95c5aa23af2d3f7e6c28ae9c8ed95a3b69
        3: e610ae124576fc6b54f2b2caaad6de65d2fcf5814554809b7b1b0b5a8b9f759e
        4: d6fee00e689b8f7c10daca627820312ab3fb92000e58268e81600bc47c287e71
        5: 1f4b126d230e43ae9a45baf5c7b3a5a261e594779ee5bb243dcbc609a4177495
        6: 32baa548a9056a6cdc374e3a915c584be22f7bb843da5572977f2c00ba66e2ca
        7: cc7b95319b36edefa335b2d1d820c14758792356f493cca862572808efd8c615
        8: d64eb0b6345102723fbb8a9b3334fba8f462db582338b05bf6c91f199e3056a9
        9: fe3111acbd517f34fa57586719b6a94f453a071487db8788d3eb9b4cbce03924
        10: 99b8339396bc4fb25ba6a9f153863e890285db847ca17cd62953c3f81e4e19f6
        11: aa9a0b63a749479bbe51da630f564063e306410d0df35824e269bfcebe8658c8
        12: a37a071a4f918ff4530ea93e25caaed959c2302957b9488fb8c9dc7ae2c45cd7
        14: 3592a8c394d4d88b321036ab4336b87cc3c63a705303b80195bff8aa8ca7f58b
        15: b263d55c79edd73f054c4e95e209a1687b4547b6b70059366f8e6536ca094335
        16: 0221ce5b73f75919ed85d9003e34f5a09ebc9eb7050ac942f192f367fcb325f0
        17: 6f056efc72326f7ed238342df121ae678dab78b1241cada535512a2510688799
        18: 6408093988372811dbff1202d08e710a5cc81c57dae635d084800f9dbf2f302c
        19: b833f3c8bf2b78a919fd2af74809348d3fc4bcf5793e2084f5fbbc7715384881
        20: 8da257b5272ab7ea34722e1a6f72675c0e48007227969c5328964e5f7321e014
        21: 1dd9390295414af0fe9e52c19f23b74ad0e35794bc2fa62ff116661ad4bff017
        23: 8ced198b94271d526cff3d3313fa5e5759b9a3c78b35767095e6fe807fd5be13
        24: 6af9685fbbd340cb5466a7cc1e77515efdfdb305dcc52eebcc00892a9f2f8c50
        25: d9d0984df25e9b708719862b141e4e39ebad2d9e378da45e27b5efb3bd6e2c00
        26: 10c3104d6e664470e32c39a7fa20794e9fbd17e6745fab7f3ff2539567397866
        27: 3d4618202f371f9d97fe14b4f6c88952008a71d19fb10e88521c6ea2c0e5da29
        28: 1d94a275754f1b23a0c65773e9fb23318e11450c8d5d54ef2c41a38b4548acd6
        29: 2784b55b31f4206624d8bab5859b0fce151500623b7175e68660bc725393708e
        30: 46e7dfcdda1c83eda7b1649d94b2f5441fda66c8999497251a989ad73221122e
        31: 549905b66991956a97d07c34f2b3c9bc77ef1d9e78bf7140397659f5a0f7a689
        32: 2f3e53500ee38cd2a38e30e7f26d6bc2b588cb9c6f5ed3b3b88fb565bbb6b2ce
        33: 76514a12b0155b99d366af5b2e14945f098977642708c8f2d856bf81a79773c1
        34: c9781f6b8c91e8759bed5854d532580b980275edd532fdc8872b71a52bbe4b8e
        35: be08c97d3c3283aa66ee1d844f44e24f94cf946e0584ca4303f3ce6bc12e9741
        36: 08a27ce78ef4e00547d99033eeae26933c7bd7de887f4683251f7f0b3b5a2530
        37: 856df51b234151d0cd183e454f4d1b366649c55ea9d94ea7664761c2e5316a6c
        38: b504668601a616f5dfa5205e4b7b84e325c1036859f0781596e775ac6d6a0412
        39: 78ae3297cac2be76d400725c68130d8bb0e1f6cd771472cb79e5bee4788e68ce
        40: 9a4b16c6f306769e8b317e323caaeaf3d803afbd1f330ba2117fc7175def8245
        41: 70d88bdde2670c99be605473ab113bb99b072884c63463f4185c25aa62689ed4
        42: 9e97a16a84608b20c7eb9e6ea832aed3b2eb1b91ad1c289be39c6cf9c8b016c8
        43: 21b776b160bb6a424305961ffb83c6810a1e642adea6e4d89f8672542b2da3c6
        44: 47997a5d7c0d73b051074637dd5f71c666b0deccaa88c7880619dedc7fcb5116
        45: 424855a467edd2491f940387f1afe5c45572fdd78757b75596d6435ae1cea146
        46: 94fe52a73c449455771e55935a9f35e102302d9557fe998bf23c567a647b4524
        47: 6fcc842fbce01977afdcda8051f77a673d930dcffe229f71795082574da45933
        48: 1d6ec0154452cb3a018a6d000a7858a019b31ed277581eafa894dc65577b2a00
        49: 1901d5380a0caa3b4b008d74874fd29e342dd7bd6f547453203e3d615d40e687
        50: 6b86113b5e37c4f2a7190384260adfe3e489b049914f2718843cc186219d3c99
        51: 166d8579defcee4cc86a483a9ec98db736c6cf6f470db48d221a7dd19f604f0b
        52: 75aa53836fb610edb390cf93ecd954e41b8a95510de0450740e6dcff25ec57c5
        53: 8586eb3aae924cded25a9392666021a4e57d5f564863dbae208a43fc4309bbec
        54: d7b214f9ae21a0bed90363f5fc007598f273c2b332191fbe969bb314b2e64cbb
        55: 59619377b01902342c154805a5c85aa952fdb65660438dab74c69715bde7ee77
        56: e9a3fb655d90617b3bf22e72240dbc736bd48acccf94da88b64c6d4f2e5965a2
        57: d78f3c8163a18abcbe66143e0403211b6d57f4d07aa358bc2aa8aa192e926dfc
        58: 0467570fec9955921efa8e800378ba9c217cd79c4ddaf61ba6f7a1e898358976
        59: 11117c700a91d5f28c09709a5085ace95c782df1cf6ad0653662749673c6251a
        60: acb17ee9a93e99ad6cdcd8dc1e6b77fb605edfb3223534befc1fd68b89a5c67d
        61: cd320a6f2fa113ecab2726ccf3141b8d07a0ad8185c83bf968801dd0cda2856c
        62: 67026112a632e828802a53d7a748b33dcbeffa7fc88d7d6087ef18bb0e9f9bcc
        63: 4485effbc628d1ce43f16c229f1c9b2d43be4dbc4ccc2123bf6066a1668b187d
        64: 9990065f8814cb9f6adab8196cf8de115998cb34309db9082318efd738669776
        65: a4b71757a3ddfc367ba7940f124bdb2255721ca3cb949287375162eb8e2aaef6
        66: f7417b68bb762cda7d239aeb72c5f5287d2e434f99ad03a5773b4296ce8746a5
        67: 6fb0ce3d434d1b3b30055b0000bb13d7e42d32f8855d047beb54d95215ccb659
        68: ae32e632129b79c4518a8c2bb0d9c5d04af3291e5d0ad0b67434aa494afbbd68
        69: b6433db1ddd1cf3b26ab708267deb06f51a3c9e90006973b96c24c7b97bf0c23
        70: 8d1cbd2d942f45c9e9a47beb7e00b1658775824f9ed991c82e0ae47f750888f5
        71: aa0913373dd88b55cddf766f14d35d351440176018c6ae5c5525541ee7f96582
        72: 06d9d1a16704660ca24baa0ebe05dc73859bafd354039061ce51e231eb7ee6bd
        73: 1450993bf2a0d3699a8dbe8f35937e6242ac8bb4f54bb65440421f5fa6a89e98
        74: 8f9097199abf8ee5aab7a07cff5ba149b9f9d99cd08de424b1132ad346661d34
        75: e62402188ecf72ea8480c543c3b2fd141efd9862524c75eb071f0407cdd91b24
        76: 10505e08e08d4270a941dcb6b9134626a093cdf00afa84a52590ba8da47bdd76
        77: 2e63610ad9940e0717fbfa7529c9b4cb26752f107b99340e5489089f46ccfc75
