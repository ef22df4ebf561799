id: gcd_error_monitor
label: GCD Error Monitor
category: '[GCD]/Streams'
flags: [python]

parameters:
-   id: code
    label: Code
    dtype: raw
    default: 'code'
-   id: has_sent
    label: Compare With Sent
    dtype: bool
    default: 'True'
    options: ['False', 'True']
    option_labels: ['No', 'Yes']
    hide: part
-   id: packed
    label: Input
    dtype: bool
    default: 'False'
    options: ['False', 'True']
    option_labels: ['Bits', 'Packed bytes']
    hide: part
-   id: gui_hint
    label: GUI Hint
    dtype: gui_hint
    hide: part
# Unlike an assertion, this shows why GRC marks the block. It must come last.
-   id: check
    label: Settings
    hide: all
    dtype: ${ __import__('gnuradio.gcd.companion').gcd.companion.check_code(globals()) }

inputs:
-   label: decoded
    domain: stream
    dtype: byte
-   label: sent
    domain: stream
    dtype: byte
    optional: ${ not has_sent }
    hide: ${ not has_sent }

templates:
    imports: from gnuradio.gcd.monitor import window as gcd_window
    make: |-
        <% win = 'self._%s_win' % id %>\
        gcd_window.error_monitor(${code}, has_sent=${has_sent}, packed=${packed})
        ${win} = self.${id}.qwidget()
        ${gui_hint() % win}

documentation: |-
    Shows a stream decoder at work in a QT GUI flowgraph: frames, corrected bits, and the
    error rates of the last half minute. The decoder must have Tag Frames on.

    Compare With Sent: the second input takes the encoder's input, and the monitor counts
    what is still wrong after decoding. If frames go missing, it counts them as lost and
    finds its place again by their content. Without this input, the monitor shows the frames
    that are not ok, which needs a CRC or a limit on the decoder.

file_format: 1
