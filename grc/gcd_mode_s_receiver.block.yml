id: gcd_mode_s_receiver
label: GCD Mode S Receiver
category: '[GCD]/Receivers'
flags: [python]

parameters:
-   id: sample_rate
    label: Sample Rate
    dtype: real
    default: '2.4e6'
-   id: repair
    label: Repair
    dtype: bool
    default: 'True'
    options: ['False', 'True']
    option_labels: ['No', 'Yes']
-   id: min_evidence
    label: Min Evidence
    dtype: raw
    default: 'None'
    hide: part
-   id: new_sender_margin
    label: New Sender Margin
    dtype: raw
    default: 'None'
    hide: part
# Unlike an assertion, this shows why GRC marks the block. It must come last.
-   id: check
    label: Settings
    hide: all
    dtype: ${ __import__('gnuradio.gcd.companion').gcd.companion.check_receiver('mode_s_receiver', globals()) }

inputs:
-   domain: stream
    dtype: complex

outputs:
-   domain: message
    id: out
    optional: true

templates:
    imports: from gnuradio import gcd
    make: >-
        gcd.mode_s_receiver(${sample_rate}, repair=${repair}, min_evidence=${min_evidence},
        new_sender_margin=${new_sender_margin})

documentation: |-
    Samples around 1090 MHz in, Mode S and ADS-B frames out as PDUs of 7 or 14 bytes. It
    takes DF11, 17 and 18, and DF0, 4, 5, 16, 20 and 21 of aircraft heard in the last
    minute. The metadata holds address, corrected, evidence, level and offset.

    Sample Rate: from 2e6 to 4e6. 2.4e6 does better than 2e6.

    Repair: No takes only frames that pass their CRC as received.

    Min Evidence: in bits; each one more about halves the false frames. None is 14.

    New Sender Margin: what a repair needs beyond that if its sender has not been heard
    before. None is 3.

file_format: 1
