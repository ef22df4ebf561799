id: gcd_pdu_padder
label: GCD PDU Padder
category: '[GCD]/FEC API'
flags: [python]

parameters:
-   id: code
    label: Code
    dtype: raw
    default: 'code'
-   id: packed
    label: Items
    dtype: bool
    default: 'True'
    options: ['False', 'True']
    option_labels: ['Bits', 'Packed bytes']
-   id: overhead
    label: Overhead
    dtype: int
    default: '0'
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

asserts:
- ${ overhead >= 0 }

templates:
    imports: from gnuradio import gcd
    make: gcd.pdu_padder(${code}, packed=${packed}, overhead=${overhead})

documentation: |-
    Pads each PDU to whole codewords, which GNU Radio's FEC Async and Tagged Encoders need.
    GCD PDU Unpadder takes the padding off after the decoder.

    Overhead: the items that are added between this block and the encoder. It is 4 before
    Packet Transmitter (packet_tx), for its CRC.

file_format: 1
