id: gcd_frame_output
label: GCD Frame Output
category: '[GCD]/Receivers'
flags: [python]

parameters:
-   id: form
    label: Format
    dtype: enum
    default: 'hex'
    options: ['hex', 'text', 'avr', 'beast', 'nmea', 'kiss']
    option_labels: ['Hexadecimal', 'Text', 'AVR', 'Beast', 'NMEA', 'KISS']
-   id: path
    label: File
    dtype: file_save
    default: ''
-   id: port
    label: TCP Port
    dtype: int
    default: '0'
-   id: address
    label: Address
    dtype: string
    default: '127.0.0.1'
    hide: ${ 'none' if port else 'all' }
-   id: sample_rate
    label: Sample Rate
    dtype: real
    default: '2.4e6'
    hide: ${ 'none' if form == 'beast' else 'all' }
-   id: channel
    label: Channel
    dtype: enum
    default: 'A'
    options: ['A', 'B']
    hide: ${ 'none' if form == 'nmea' else 'all' }

inputs:
-   domain: message
    id: in

asserts:
- ${ 0 <= port <= 65535 }

templates:
    imports: from gnuradio.gcd import listen as gcd_listen
    make: >-
        gcd_listen.frame_output('${form}', path=${path}, port=${port}, address=${address},
        sample_rate=${sample_rate}, channel='${channel}')

documentation: |-
    Writes PDUs as other programs read them: AVR or Beast for ADS-B maps, NMEA for AIS, KISS
    for packet radio. A reader that is slow or gone does not hold the flowgraph up.

    File: is added to. TCP Port: 0 for none. With neither, frames are printed.

    Address: 127.0.0.1 serves this computer alone, and 0.0.0.0 the whole network.

    Sample Rate: the receiver's, for Beast's timestamps.

file_format: 1
