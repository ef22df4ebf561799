id: variable_gcd_polar_code
label: GCD Polar Code
category: '[GCD]/Codes'
flags: [show_id, python]

parameters:
-   id: n
    label: Transmitted Bits (N)
    dtype: int
    default: '128'
-   id: k
    label: Payload Bits
    dtype: int
    default: '64'
-   id: crc
    label: CRC
    dtype: string
    default: 'crc11'
    options: ['none', 'crc6', 'crc8', 'crc11', 'crc16', 'crc24a', 'crc24b', 'crc24c', 'crc32']
-   id: construction
    label: Construction
    dtype: enum
    default: 'auto'
    options: ['auto', '5g', 'matched', 'ga', 'bec', 'rm', 'default']
    option_labels: ['Auto', '5G sequence', 'Matched', 'Gaussian approximation',
        'Erasure channel', 'Reed-Muller', 'As a spec without one']
    hide: part
-   id: design_snr
    label: Design Eb/N0 (dB)
    dtype: raw
    default: 'None'
    hide: part
-   id: frozen
    label: Frozen Positions
    dtype: raw
    default: 'None'
    hide: part
-   id: frozen_values
    label: Frozen Values
    dtype: raw
    default: 'None'
    hide: part
-   id: systematic
    label: Systematic
    dtype: bool
    default: 'False'
    options: ['False', 'True']
    option_labels: ['No', 'Yes']
    hide: part
-   id: bit_reversed
    label: Bit Order
    dtype: bool
    default: 'False'
    options: ['False', 'True']
    option_labels: ['Natural (5G)', 'Reversed (gr-fec)']
    hide: part
# This puts the cause of an error first. It must come last.
-   id: check
    label: Settings
    hide: all
    dtype: ${ __import__('gnuradio.gcd.companion').gcd.companion.check_value() }

value: >-
    ${ gcd.code(gcd.polar_spec(n, k, crc=crc, construction=construction, design_snr=design_snr,
    frozen=frozen, frozen_values=frozen_values, systematic=systematic,
    bit_reversed=bit_reversed)) }

asserts:
- ${ 2 <= n <= 65536 }
- ${ 1 <= k <= n }

templates:
    imports: from gnuradio import gcd
    var_make: >-
        self.${id} = ${id} = gcd.code(gcd.polar_spec(${n}, ${k}, crc=${crc},
        construction='${construction}', design_snr=${design_snr}, frozen=${frozen},
        frozen_values=${frozen_values}, systematic=${systematic}, bit_reversed=${bit_reversed}))

documentation: |-
    A polar code, for encoders and decoders to refer to by this block's ID. An N that is no
    power of two is rate-matched as in 5G.

    CRC: a name or a polynomial such as 0xE21. It is added to the payload bits, and picks
    the result from the decoder's list.

    Construction: Auto is the 5G sequence up to N = 1024, then Matched, which allows for
    the bits that are not sent. Design Eb/N0 is for all but 5G; None picks one.

    Frozen Positions: a list, a mask, a reliability order or a file name in quotes, in place
    of a construction. With these, Frozen Values and the reversed bit order, the code is the
    one of gr-fec's polar blocks.

file_format: 1
