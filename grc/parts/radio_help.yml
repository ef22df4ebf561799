The device runs at a rate that it supports and is tuned so that its DC spike lies
beside the signal; this block resamples and shifts. It passes 0.3 of the sample rate
either side of the frequency.

Device: a driver such as hackrf, or SoapySDR's arguments.

Gain: auto is the middle of the device's range. AGC is off, and a HackRF's RF amplifier is
on only for a gain that needs it. Antenna: empty is the device's own choice.

Crystal Error: positive if the device's crystal runs fast, as rtl_test reports it. This
block corrects both the tuning and the sample rate, whatever the driver.

All but Device and Sample Rate can change while the flowgraph runs. If the driver fails,
or stalls for 5 s, the block logs why and ends its stream.
