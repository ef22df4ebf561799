id: variable_gcd_fec_encoder_def
label: GCD Encoder Definition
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
-   id: packed
    label: Packed Bits
    dtype: bool
    default: 'False'
    options: ['False', 'True']
    option_labels: ['No', 'Yes']
    hide: part
# This puts the cause of an error first. It must come last.
-   id: check
    label: Settings
    hide: all
    dtype: ${ __import__('gnuradio.gcd.companion').gcd.companion.check_value() }

value: ${ gcd.fec_encoder(code, packed=packed) }

asserts:
- ${ 0 <= ndim <= 2 }
- ${ dim1 >= 1 }
- ${ dim2 >= 1 }

templates:
    imports: |-
        from gnuradio import gcd
        from gnuradio.gcd import companion as gcd_companion
    var_make: >-
        self.${id} = ${id} = gcd_companion.parallel(${ndim}, ${dim1}, ${dim2}, gcd.fec_encoder,
        ${code}, packed=${packed})

documentation: |-
    An encoder object for GNU Radio's FEC Extended, Tagged and Async Encoder blocks. A
    packet may hold any number of codewords.

    Code: the ID of a variable from GCD > Codes. Give encoder and decoder the same one.

    Parallelism: 0 gives one object, 1 a list for a threaded block, and 2 a list of lists
    for the BER curve generator. Use each definition in one block only.

    Packed Bits: as in gr-fec's polar definition, for stream blocks only. The async block
    has a Packed option of its own.

file_format: 1
