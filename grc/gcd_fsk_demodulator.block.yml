id: gcd_fsk_demodulator
label: GCD FSK Demodulator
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
        gcd.fsk_demodulator(sample_rate, baud, mark=mark, space=space)) }

inputs:
-   domain: stream
    dtype: float

outputs:
-   domain: stream
    dtype: float

templates:
    imports: from gnuradio import gcd
    make: >-
        gcd.fsk_demodulator(${sample_rate}, ${baud}, mark=${mark}, space=${space})

documentation: |-
    Turns the output of Quadrature Demod, or a receiver's discriminator audio, into one soft
    bit for each symbol. It filters, finds timing, level and offset, and equalises, and
    needs no preamble. The output lags by up to 771 symbols.

    Baud Rate: the nominal one. Each burst's own clock may be 4% off, and the tag baud gives it.

    Mark, Space: 0 for FSK and GMSK. For AFSK, the tones of 1 and 0: 1200 and 2200 in packet
    radio at 1200 baud.

file_format: 1
