id: gcd_radio_source
label: GCD Radio Source
category: '[GCD]/Radio Link'
flags: [python, throttle]

parameters:
-   id: device
    label: Device
    dtype: string
    default: ''
-   id: frequency
    label: Frequency (Hz)
    dtype: real
    default: '0'
-   id: rate
    label: Sample Rate
    dtype: real
    default: '1e6'
-   id: gain
    label: Gain (dB)
    dtype: raw
    default: 'None'
    hide: part
-   id: antenna
    label: Antenna
    dtype: string
    default: ''
    hide: part

outputs:
-   domain: stream
    dtype: complex

templates:
    imports: from gnuradio.gcd import link as gcd_link
    make: gcd_link.radio_source(${device}, ${frequency}, ${rate}, ${gain}, ${antenna})

documentation: |-
    Receives samples from a SoapySDR device.

    The device runs at a rate that it supports and is tuned so that its DC spike lies
    beside the signal; this block resamples and shifts. It passes 0.3 of the sample rate
    either side of the frequency.

    Device: a driver such as hackrf, or SoapySDR's arguments.

    Gain: None is the middle of the device's range. Antenna: empty is its own choice.

file_format: 1
