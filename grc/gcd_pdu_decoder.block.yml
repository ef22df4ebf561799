id: gcd_pdu_decoder
label: GCD PDU Decoder
category: '[GCD]/Packets'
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
    options: ['auto', 'gcd', 'gnd', 'osd', 'esd', 'scl-gcd', 'scl', 'sc']
    option_labels: ['Auto', 'GCD', 'GND', 'OSD', 'Exhaustive', 'SCL by GCD', 'Bit-wise SCL',
        'SC']
-   id: list_size
    label: List Size
    dtype: raw
    default: 'None'
-   id: input
    label: Input
    dtype: enum
    default: 'float'
    options: ['float', 'int8', 'bits', 'packed']
    option_labels: ['Soft (float or int8)', 'Soft (bytes as int8)', 'Hard bits',
        'Hard bits, packed']
    hide: part
-   id: packed
    label: Output
    dtype: bool
    default: 'False'
    options: ['False', 'True']
    option_labels: ['Bits', 'Packed bytes']
-   id: on_fail
    label: If Not OK
    dtype: enum
    default: 'pass'
    options: ['pass', 'drop', 'port']
    option_labels: ['Pass on', 'Drop', 'Send to fail']
-   id: list_output
    label: Add Whole List
    dtype: bool
    default: 'False'
    options: ['False', 'True']
    option_labels: ['No', 'Yes']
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
-   id: parallel_bits
    label: Parallel Bits
    category: Search
    dtype: raw
    default: 'None'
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
    dtype: ${ __import__('gnuradio.gcd.companion').gcd.companion.check_decoder(globals()) }

inputs:
-   domain: message
    id: in

outputs:
-   domain: message
    id: out
    optional: true
-   domain: message
    id: fail
    optional: true
    hide: ${ on_fail != 'port' }

templates:
    imports: from gnuradio import gcd
    make: >-
        gcd.pdu_decoder(${code}, input='${input}', packed=${packed}, on_fail='${on_fail}',
        list_output=${list_output}, algorithm='${algorithm}', list_size=${list_size},
        max_queries=${max_queries}, max_soft_weight=${max_soft_weight},
        tolerated_loss=${tolerated_loss}, stop_margin=${stop_margin},
        parallel_bits=${parallel_bits}, tree=${tree}, crc_mode='${crc_mode}',
        adaptive=${adaptive}, options=${options}, soft_output=${soft_output},
        min_confidence=${min_confidence}, positive_means=${positive_means})
    callbacks:
    - set_list_size(${list_size})
    - set_max_queries(${max_queries})

documentation: |-
    Decodes each PDU of one or more codewords. A positive soft value means bit 1, unless
    Positive Means says 0. NaN is an erasure. A malformed PDU is logged and dropped.

    Its metadata is kept, and gains ok (every CRC passed), frame_ok, exact, metric and
    queries; with Soft Output also confidence and soft_bits; with Add Whole List also
    list_bits, list_metrics and list_ok.

    Code: the ID of a GCD Code, GCD Matrix Code or GCD Polar Code variable. Give encoder and
    decoder the same one.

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
