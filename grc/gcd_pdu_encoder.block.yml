id: gcd_pdu_encoder
label: GCD PDU Encoder
category: '[GCD]/Packets'
flags: [python]

parameters:
-   id: code
    label: Code
    dtype: raw
    default: 'code'
-   id: packed
    label: Input
    dtype: bool
    default: 'False'
    options: ['False', 'True']
    option_labels: ['Bits', 'Packed bytes']
-   id: packed_output
    label: Output
    dtype: bool
    default: 'False'
    options: ['False', 'True']
    option_labels: ['Bits', 'Packed bytes']
-   id: pad
    label: Pad Last Codeword
    dtype: bool
    default: 'False'
    options: ['False', 'True']
    option_labels: ['No', 'Yes']
    hide: part
-   id: any_length
    label: Any Length
    dtype: bool
    default: 'False'
    options: ['False', 'True']
    option_labels: ['No', 'Yes']
    hide: part
# Unlike an assertion, this shows why GRC marks the block. It must come last.
-   id: check
    label: Settings
    hide: all
    dtype: ${ __import__('gnuradio.gcd.companion').gcd.companion.check_code(globals()) }

inputs:
-   domain: message
    id: in

outputs:
-   domain: message
    id: out
    optional: true

templates:
    imports: from gnuradio import gcd
    make: >-
        gcd.pdu_encoder(${code}, packed=${packed}, packed_output=${packed_output}, pad=${pad},
        any_length=${any_length})

documentation: |-
    Encodes each PDU as one or more codewords and keeps its metadata. A malformed PDU is
    logged and dropped.

    Code: the ID of a variable from GCD > Codes. Give encoder and decoder the same one.

    Input, Output: one bit per byte, or eight with the first as the most significant.

    Pad Last Codeword: fill it with zeros, rather than refuse a PDU that is no multiple of
    code.k bits.

    Any Length: pads so that a decoder with the same option gives each PDU back as sent.

file_format: 1
