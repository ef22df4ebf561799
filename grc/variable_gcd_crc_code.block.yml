id: variable_gcd_crc_code
label: GCD CRC Code
category: '[GCD]/Codes'
flags: [show_id, python]

parameters:
-   id: k
    label: Payload Bits
    dtype: int
    default: '64'
-   id: crc
    label: CRC
    dtype: string
    default: 'crc-16/ibm-3740'
    options: ['crc-8/smbus', 'crc-16/ibm-3740', 'crc-16/x-25', 'crc-16/kermit',
        'crc-16/modbus', 'crc-24/ble', 'crc-32']
-   id: init
    label: Initial Value
    dtype: raw
    default: 'None'
    hide: part
-   id: xorout
    label: Final XOR
    dtype: raw
    default: 'None'
    hide: part
-   id: reflect
    label: Reflected
    dtype: enum
    default: 'default'
    options: ['default', 'false', 'true']
    option_labels: ['As named', 'No', 'Yes']
    hide: part
-   id: bit_order
    label: Bit Order
    dtype: enum
    default: 'sent'
    options: ['sent', 'msb_first']
    option_labels: ['As sent', 'Bytes, highest bit first']
    hide: part
# This puts the cause of an error first. It must come last.
-   id: check
    label: Settings
    hide: all
    dtype: ${ __import__('gnuradio.gcd.companion').gcd.companion.check_value() }

value: >-
    ${ gcd.code(gcd.crc_spec(k, crc, init=init, xorout=xorout, reflect=reflect,
    bit_order=bit_order)) }

templates:
    imports: from gnuradio import gcd
    var_make: >-
        self.${id} = ${id} = gcd.code(gcd.crc_spec(${k}, ${crc}, init=${init},
        xorout=${xorout}, reflect='${reflect}', bit_order='${bit_order}'))

documentation: |-
    A packet and its CRC as a code, so that a decoder can repair the packet. Encoders and
    decoders refer to it by this block's ID. Set the decoder's Min Evidence or Max
    Corrected, or it will turn noise into packets too.

    CRC: a name from "gr_gcd info", or a polynomial with its highest term, such as 0x11021.

    Initial Value, Final XOR, Reflected: as in the catalogues. None keeps the name's own,
    which for a bare polynomial is 0.

    Bit Order: a reflected CRC takes each byte from its lowest bit, as its systems send it.
    Choose Bytes if the bits come from unpacking bytes with the highest bit first.

file_format: 1
