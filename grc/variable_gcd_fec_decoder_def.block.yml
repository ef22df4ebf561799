id: variable_gcd_fec_decoder_def
label: GCD Decoder Definition
category: '[GCD]/FEC API'
flags: [show_id, python]

parameters:
-   id: code
    label: Code
    dtype: raw
    default: 'code'
-   id: ndim
    label: Parallelism
    dtype: int
    default: '0'
    options: ['0', '1', '2']
-   id: dim1
    label: Dimension 1
    dtype: int
    default: '1'
    hide: ${ 'none' if ndim >= 1 else 'all' }
-   id: dim2
    label: Dimension 2
    dtype: int
    default: '1'
    hide: ${ 'none' if ndim >= 2 else 'all' }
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

value: >-
    ${ gcd.fec_decoder(code, algorithm=algorithm, list_size=list_size, max_queries=max_queries,
    max_soft_weight=max_soft_weight, tolerated_loss=tolerated_loss, stop_margin=stop_margin,
    parallel_bits=parallel_bits, tree=tree, crc_mode=crc_mode, adaptive=adaptive,
    options=options, soft_output=soft_output, min_confidence=min_confidence,
    positive_means=positive_means) }

asserts:
- ${ 0 <= ndim <= 2 }
- ${ dim1 >= 1 }
- ${ dim2 >= 1 }

templates:
    imports: |-
        from gnuradio import gcd
        from gnuradio.gcd import companion as gcd_companion
    var_make: >-
        self.${id} = ${id} = gcd_companion.parallel(${ndim}, ${dim1}, ${dim2}, gcd.fec_decoder,
        ${code}, algorithm='${algorithm}', list_size=${list_size}, max_queries=${max_queries},
        max_soft_weight=${max_soft_weight}, tolerated_loss=${tolerated_loss},
        stop_margin=${stop_margin}, parallel_bits=${parallel_bits}, tree=${tree},
        crc_mode='${crc_mode}', adaptive=${adaptive}, options=${options},
        soft_output=${soft_output}, min_confidence=${min_confidence},
        positive_means=${positive_means})

documentation: |-
    A decoder object for GNU Radio's FEC Extended, Tagged and Async Decoder blocks. A
    positive soft value means bit 1, unless Positive Means says 0. NaN is an erasure. These
    blocks cannot report a CRC; GCD PDU Decoder and the stream decoders do.

    Code: the ID of a GCD Code, GCD Matrix Code or GCD Polar Code variable. Give encoder and
    decoder the same one.

    Parallelism: 0 gives one object, 1 a list for a threaded block, and 2 a list of lists
    for the BER curve generator. Use each definition in one block only.

    List Size, Max Queries: None is the default for the code; 0 queries is unlimited.

    Max Soft Weight, Tolerated Loss, Stop Margin (a number or 'auto'): end the search early;
    0 is off. These, Soft Output and Min Confidence need true LLRs; otherwise the input's
    scale does not matter.

    More Options: any decoder option as text, such as
    precision=float32,leaf_list_sizes=4/8/1.

    Adaptive: for a polar code with a CRC, try SC first and a list only where the CRC fails.
    Tree: fast, paper, or leaf lengths such as 32/32/64.

file_format: 1
