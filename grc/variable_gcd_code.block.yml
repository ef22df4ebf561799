id: variable_gcd_code
label: GCD Code
category: '[GCD]/Codes'
flags: [show_id, python]

parameters:
-   id: spec
    label: Spec
    dtype: string
    default: 'golay:24,12'
    options: ['hamming:7,4', 'golay:23,12', 'golay:24,12', 'bch:63,45', 'ebch:64,51',
        'rm:64,42', 'crc:64,53,poly=crc11', 'random:64,42,seed=1', 'pocsag', 'mode-s',
        'mode-s:56,32', 'ft8', 'rds:offset=A', 'p25-nid', 'ccsds-tc', 'golay-ax100',
        'bch:250,202', 'cyclic:15,7,poly=0x1D1', 'polar:128,64,crc=crc11',
        'polar:2048,1024,crc=crc24c', 'pac:128,64',
        'nr-uci:108,32', 'nr-dci:216,37,rnti=0x1234', 'nr-bch']

value: ${ gcd.code(spec) }

templates:
    imports: from gnuradio import gcd
    var_make: self.${id} = ${id} = gcd.code(${spec})

documentation: |-
    A code by name, for encoders and decoders to refer to by this block's ID.

    Pick a spec or type your own. Sizes are transmitted bits, then payload bits; "gr_gcd
    info" lists the families. Elsewhere in the flowgraph, ID.n and ID.k give the sizes; in a
    parameter that changes while running, use them through a Variable block.

file_format: 1
