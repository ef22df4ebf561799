# SPDX-License-Identifier: GPL-3.0-or-later

# Users reach it through the blocks, so it becomes a part of their library.
gcd_add_layers(gcd-radio kernels dsp demodulation deframers mode_s link)
target_link_libraries(gcd-radio PUBLIC gcd-core Volk::volk Boost::boost)
