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
    @words gain
    default: 'auto'
    hide: part
-   id: antenna
    label: Antenna
    dtype: string
    default: ''
    hide: part
-   id: ppm
    label: Crystal Error (ppm)
    dtype: real
    default: '0'
    hide: ${ 'none' if ppm else 'part' }
