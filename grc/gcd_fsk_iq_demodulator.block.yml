id: gcd_fsk_iq_demodulator
label: GCD FSK IQ Demodulator
category: '[GCD]/Receivers'
flags: [python]

parameters:
-   id: sample_rate
    label: Sample Rate
    dtype: real
    default: '48e3'
-   id: baud
    label: Baud Rate
    dtype: real
    default: '9600'
-   id: max_offset
    label: Max Offset (Hz)
    dtype: real
    default: '16e3'
-   id: mark
    label: Mark (Hz)
    dtype: real
    default: '0'
    hide: ${ 'none' if mark else 'part' }
-   id: space
    label: Space (Hz)
    dtype: real
    default: '0'
    hide: ${ 'none' if space else 'part' }
# Unlike an assertion, this shows why GRC marks the block. It must come last.
-   id: check
    label: Settings
    hide: all
    dtype: >-
        ${ __import__('gnuradio.gcd.companion').gcd.companion.check(lambda gcd:
        gcd.fsk_iq_demodulator(sample_rate, baud, max_offset, mark=mark, space=space)) }

inputs:
-   domain: stream
    dtype: complex

outputs:
-   domain: stream
    dtype: float

templates:
    imports: from gnuradio import gcd
    make: >-
        gcd.fsk_iq_demodulator(${sample_rate}, ${baud}, ${max_offset},
        mark=${mark}, space=${space})

documentation: |-
    Turns complex samples of FSK, GFSK or GMSK into one soft bit for each symbol, for either
    deframer. It finds each burst's frequency, modulation index (0.5 to 5), timing and clock,
    and needs no preamble. It hears weaker signals than Quadrature Demod and GCD FSK
    Demodulator do, if the transmitter's phase is continuous. The higher tone is bit 1.

    Baud Rate: the nominal one. Each burst's own clock may be 4% off, and the tag baud gives it.

    Max Offset: how far from 0 Hz a burst may lie.

    Mark, Space: 0 for FSK and GMSK. For AFSK on FM, the tones of 1 and 0: 1200 and 2200 in
    packet radio at 1200 baud.

file_format: 1
