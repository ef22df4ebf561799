// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "radio/dsp/stream_processor.h"

#include <gnuradio/gcd/receiver_options.h>

#include <cstdint>
#include <functional>
#include <optional>
#include <vector>

namespace gr::gcd::radio {

struct found_frame {
    std::vector<std::uint8_t> bytes;
    double start = 0; //!< in input items
    std::size_t corrected = 0;
    //! In bits: log2 of how much likelier the input is as this frame than as random bits.
    //! It rests on true LLRs, and is the "evidence" of the metadata.
    double log_ratio = 0;
    std::optional<bool> inverted{};
    std::optional<std::uint32_t> address{};
    std::optional<double> level{};
    std::optional<double> baud{};
    std::optional<double> frequency{}; //!< in Hz
    std::optional<std::size_t> channel{};
};

using found_frames = std::vector<found_frame>;

template <typename Item>
using frame_finder = stream_processor<Item, found_frames>;

frame_finder<float>::uptr make_hdlc_finder(const hdlc_format& format,
                                           const repair_options& options);
//! \p on_wrong_layout is called once if clear sync words come, but no CRC has passed.
frame_finder<float>::uptr make_packet_finder(const packet_format& format,
                                             const repair_options& options,
                                             std::function<void()> on_wrong_layout = {});

} // namespace gr::gcd::radio
