id: gcd_polar_scl_gcd_decoder
label: GCD Polar Decoder
category: '[GCD]/Streams'
flags: [python]

parameters:
-   id: code
    label: Code
    dtype: raw
    default: 'code'
-   id: algorithm
    label: Algorithm
    dtype: enum
    default: 'auto'
    options: ['auto', 'scl-gcd', 'scl', 'sc']
    option_labels: ['Auto', 'SCL by GCD', 'Bit-wise SCL', 'SC']
-   id: list_size
    label: List Size
    dtype: raw
    default: 'None'
-   id: input
    label: Input
    dtype: enum
    default: 'float'
    options: ['float', 'int8', 'bits', 'packed']
    option_labels: ['Soft (float)', 'Soft (int8)', 'Hard bits', 'Hard bits, packed']
    option_attributes:
        item: [float, byte, byte, byte]
    hide: part
-   id: packed
    label: Output
    dtype: bool
    default: 'False'
    options: ['False', 'True']
    option_labels: ['Bits', 'Packed bytes']
-   id: tags
    label: Tag Frames
    dtype: bool
    default: 'True'
    options: ['False', 'True']
    option_labels: ['No', 'Yes']
    hide: part
-   id: sync_tag
    label: Sync Tag
    dtype: string
    default: ''
    hide: part
-   id: threads
    label: Threads
    dtype: int
    default: '1'
    hide: part
-   id: max_queries
    label: Max Queries
    category: Search
    dtype: raw
    default: 'None'
    hide: part
-   id: max_soft_weight
    label: Max Soft Weight
    category: Search
    dtype: real
    default: '0'
    hide: part
-   id: tolerated_loss
    label: Tolerated Loss
    category: Search
    dtype: real
    default: '0'
    hide: part
-   id: stop_margin
    label: Stop Margin
    category: Search
    dtype: raw
    default: '0'
    hide: part
-   id: tree
    label: Tree
    category: Search
    dtype: string
    default: 'fast'
    options: ['fast', 'paper']
    hide: part
-   id: crc_mode
    label: CRC Mode
    category: Search
    dtype: enum
    default: 'select'
    options: ['select', 'fold']
    option_labels: ['Select', 'Fold']
    hide: part
-   id: adaptive
    label: Adaptive
    category: Search
    dtype: bool
    default: 'False'
    options: ['False', 'True']
    option_labels: ['No', 'Yes']
    hide: part
-   id: options
    label: More Options
    category: Search
    dtype: string
    default: ''
    hide: part
-   id: soft_output
    label: Soft Output
    dtype: bool
    default: 'False'
    options: ['False', 'True']
    option_labels: ['No', 'Yes']
    hide: part
-   id: min_confidence
    label: Min Confidence
    dtype: real
    default: '0'
    hide: part
-   id: positive_means
    label: Positive Means
    dtype: int
    default: '1'
    options: ['1', '0']
    option_labels: ['Bit 1', 'Bit 0']
    hide: part
# Unlike an assertion, this shows why GRC marks the block. It must come last.
-   id: check
    label: Settings
    hide: all
    dtype: >-
        ${ __import__('gnuradio.gcd.companion').gcd.companion.check_decoder(globals(),
        polar=True) }

inputs:
-   domain: stream
    dtype: ${ input.item }

outputs:
-   domain: stream
    dtype: byte

asserts:
- ${ 1 <= threads <= 1024 }

templates:
    imports: from gnuradio import gcd
    make: >-
        gcd.polar_scl_gcd_decoder(${code}, input='${input}', packed=${packed}, tags=${tags},
        sync_tag=${sync_tag}, threads=${threads}, algorithm='${algorithm}',
        list_size=${list_size}, max_queries=${max_queries}, max_soft_weight=${max_soft_weight},
        tolerated_loss=${tolerated_loss}, stop_margin=${stop_margin}, tree=${tree},
        crc_mode='${crc_mode}', adaptive=${adaptive}, options=${options},
        soft_output=${soft_output}, min_confidence=${min_confidence},
        positive_means=${positive_means})
    callbacks:
    - set_list_size(${list_size})
    - set_max_queries(${max_queries})

documentation: |-
    Decodes a stream of a polar or 5G NR code by list decoding with GCD at the leaves. The
    list holds 8 paths by default.

    code.n values in, code.k bits out. A positive soft value means bit 1, unless Positive
    Means says 0. NaN is an erasure.

    Code: the ID of a GCD Code, GCD Matrix Code or GCD Polar Code variable. Give encoder and
    decoder the same one.

    Tag Frames: puts ok (the CRC passed), exact, metric and queries on each frame's first
    item; with Soft Output also confidence and soft_bits. Turn it off for speed. Incoming
    tags move to the start of their frame either way.

    Sync Tag: if set, a tag with this key marks the first item of a frame. Items before the
    first such tag are dropped, and so is a frame that one cuts short.

    List Size, Max Queries: None is the default for the code; 0 queries is unlimited. Both
    can change while the flowgraph runs.

    Max Soft Weight, Tolerated Loss, Stop Margin (a number or 'auto'): end the search early;
    0 is off. These, Soft Output and Min Confidence need true LLRs; otherwise the input's
    scale does not matter.

    More Options: any decoder option as text, such as
    precision=float32,leaf_list_sizes=4/8/1.

    Adaptive: for a polar code with a CRC, try SC first and a list only where the CRC fails.
    Tree: fast, paper, or leaf lengths such as 32/32/64.

file_format: 1
