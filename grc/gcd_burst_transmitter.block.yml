id: gcd_burst_transmitter
label: GCD Burst Transmitter
category: '[GCD]/Radio Link'
flags: [python]

parameters:
-   id: modulation
    label: Modulation
    dtype: enum
    default: 'bpsk'
    options: ['bpsk', 'qpsk']
    option_labels: ['BPSK', 'QPSK']
-   id: code
    label: Code
    dtype: raw
    default: 'gcd_link.DEFAULT_CODE'
    hide: part
# Unlike an assertion, this shows why GRC marks the block. It must come last.
-   id: check
    label: Settings
    hide: all
    dtype: ${ __import__('gnuradio.gcd.companion').gcd.companion.check_link(globals()) }

inputs:
-   domain: stream
    dtype: byte

outputs:
-   domain: stream
    dtype: complex

templates:
    imports: from gnuradio.gcd import link as gcd_link
    make: gcd_link.burst_transmitter(${code}, '${modulation}')

documentation: |-
    Encodes each frame of code.k / 8 bytes and sends it as one burst, with preamble and
    pilots, at four samples per symbol. Connect it to a radio sink.

    Code: a code variable's ID, the same in every block of the link. It needs a CRC of at
    least 11 bits, and whole bytes of payload.

file_format: 1
