id: variable_gcd_derived_code
label: GCD Derived Code
category: '[GCD]/Codes'
flags: [show_id, python]

parameters:
-   id: code
    label: Code
    dtype: raw
    default: 'code'
-   id: payload
    label: Payload Positions
    dtype: string
    default: 'default'
    options: ['default', 'first', 'last']
-   id: shorten
    label: Shorten
    dtype: raw
    default: 'None'
-   id: puncture
    label: Puncture
    dtype: raw
    default: 'None'
-   id: outer_crc
    label: Outer CRC
    dtype: string
    default: 'none'
    options: ['none', 'crc6', 'crc8', 'crc11', 'crc-16/ibm-3740']
-   id: offset
    label: Offset
    dtype: raw
    default: 'None'
-   id: whitening
    label: Whitening
    dtype: string
    default: 'none'
    options: ['none', 'pn9', 'cc11xx', 'si446x', 'ccsds']
# This puts the cause of an error first. It must come last.
-   id: check
    label: Settings
    hide: all
    dtype: ${ __import__('gnuradio.gcd.companion').gcd.companion.check_value() }

value: >-
    ${ gcd.derived_code(code, payload=payload, shorten=shorten, puncture=puncture,
    outer_crc=outer_crc, offset=offset, whitening=whitening) }

templates:
    imports: from gnuradio import gcd
    var_make: >-
        self.${id} = ${id} = gcd.derived_code(${code}, payload=${payload}, shorten=${shorten},
        puncture=${puncture}, outer_crc=${outer_crc}, offset=${offset}, whitening=${whitening})

documentation: |-
    A code as a real system sends it, made from another. Encoders and decoders refer to it
    by this block's ID. The steps are taken from top to bottom, and each counts positions
    from 0 in the codeword that the steps above it left.

    Payload Positions: first, last, or positions such as 0-3/8.

    Shorten: positions that are fixed at 0 and not sent, as a list or as text such as '0-4'.

    Puncture: positions that are just not sent.

    Outer CRC: ends the payload, and picks from the decoder's list. A name or polynomial,
    which may go on as in crc16,init=0xFFFF.

    Offset: added to every codeword. A list of bits, or a number that ends with the codeword.

    Whitening: a sequence by name, which starts anew with each codeword.

file_format: 1
