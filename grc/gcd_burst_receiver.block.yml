id: gcd_burst_receiver
label: GCD Burst Receiver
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
-   id: list_size
    label: List Size
    dtype: int
    default: '8'
-   id: options
    label: More Options
    dtype: string
    default: ''
    hide: part
# Unlike an assertion, this shows why GRC marks the block. It must come last.
-   id: check
    label: Settings
    hide: all
    dtype: ${ __import__('gnuradio.gcd.companion').gcd.companion.check_link(globals()) }

inputs:
-   domain: stream
    dtype: complex

outputs:
-   domain: message
    id: out
    optional: true

templates:
    imports: from gnuradio.gcd import link as gcd_link
    make: >-
        gcd_link.burst_receiver(${code}, '${modulation}', list_size=${list_size},
        options=${options})

documentation: |-
    Finds bursts at any level, takes out DC and tones, corrects timing, frequency and phase, and decodes them. Each
    frame that passes its CRC leaves as a PDU of bytes, with es_n0 (dB) and frequency_offset
    (cycles per sample) in its metadata.

    Code: a code variable's ID, the same in every block of the link. It needs a CRC of at
    least 11 bits, and whole bytes of payload.

    More Options: any decoder option as text, such as adaptive=true.

file_format: 1
