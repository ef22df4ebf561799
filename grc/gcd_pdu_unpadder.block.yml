id: gcd_pdu_unpadder
label: GCD PDU Unpadder
category: '[GCD]/FEC API'
flags: [python]

parameters:
-   id: packed
    label: Items
    dtype: bool
    default: 'True'
    options: ['False', 'True']
    option_labels: ['Bits', 'Packed bytes']

inputs:
-   domain: message
    id: in

outputs:
-   domain: message
    id: out
    optional: true

templates:
    imports: from gnuradio import gcd
    make: gcd.pdu_unpadder(packed=${packed})

documentation: |-
    Takes off what GCD PDU Padder added, so that each PDU has the length it was sent with.
    One that does not end in such padding is logged and dropped.

file_format: 1
