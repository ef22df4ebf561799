// SPDX-License-Identifier: GPL-3.0-or-later
#include "core/sync/frame_synchronizer.h"
#include "radio/deframers/fm_finder.h"
#include "radio/mode_s/finder.h"

#include <cmath>
#include <cstdlib>
#include <iterator>

using namespace gr::gcd;

namespace {

//! A short input is repeated, since periodic input is what a search is slowest on.
constexpr std::size_t repeats = 8;

//! The digits 0 to 9 are values from -1 to 1, so that seeds can be read.
float value_of(std::uint8_t byte)
{
    constexpr std::array<float, 6> odd_ones{
        0, NAN, INFINITY, -INFINITY, 3e38F, -1e-44F
    };
    return byte < odd_ones.size() ? odd_ones.at(byte)
                                  : (static_cast<float>(byte) - '0') / 4.5F - 1;
}

//! The frames must not depend on how the stream is cut.
template <typename Item, typename Make>
void receive_twice(const std::vector<Item>& items, Make make)
{
    std::array<radio::found_frames, 2> found;
    for (std::size_t run = 0; run < found.size(); ++run) {
        const auto finder = make();
        const std::size_t at_once = run == 0 ? items.size() : 61;
        for (std::size_t at = 0; at < items.size(); at += at_once) {
            finder->feed(&items[at], std::min(at_once, items.size() - at), found.at(run));
        }
        finder->finish(found.at(run));
    }
    const auto is_same = [](const radio::found_frame& a, const radio::found_frame& b) {
        return a.bytes == b.bytes && a.start == b.start && a.log_ratio == b.log_ratio;
    };
    if (!std::equal(found[0].begin(),
                    found[0].end(),
                    found[1].begin(),
                    found[1].end(),
                    is_same)) {
        std::abort();
    }
}

void deframe_packets(const std::vector<float>& soft, unsigned choice)
{
    packet_format format = packet_format::preset((choice & 1) != 0 ? "cc11xx" : "none");
    format.sync_word = "0xD3";
    format.crc = (choice & 2) != 0 ? "crc8" : "crc16";
    format.length = (choice & 4) != 0 ? 3 : 0;
    format.crc_covers_length = format.crc_swapped = (choice & 8) != 0;
    format.length_max = 40;
    receive_twice(soft, [&] { return radio::make_packet_finder(format, {}); });
}

void synchronise(const std::vector<float>& soft, unsigned choice)
{
    static const std::array codes{ code::make("hamming:7,4"),
                                   code::make("polar:16,4,crc=crc6") };
    const code::sptr& chosen = codes.at(choice & 1);
    const bool has_word = (choice & 2) != 0;
    const auto synchronizer =
        sync::make_frame_synchronizer(chosen,
                                      { chosen->n(),
                                        has_word ? "0xD391" : "",
                                        has_word && (choice & 4) != 0 ? 3U : 1U },
                                      (choice & 8) != 0 ? 2 : 1,
                                      [](const std::string&) {});
    sync::aligned_frames found;
    synchronizer->feed(soft.data(), soft.size(), found);
    synchronizer->finish(found);
    const auto is_finite = [](float llr) { return std::isfinite(llr); };
    if (found.llrs.size() != found.origins.size() * chosen->n() ||
        !std::all_of(found.llrs.begin(), found.llrs.end(), is_finite)) {
        std::abort();
    }
}

} // namespace

//! The first byte picks a receiver and the second its settings. The rest is its input.
extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size)
{
    if (size < 3) {
        return 0;
    }
    std::vector<float> soft;
    for (std::size_t repeat = 0; repeat < repeats; ++repeat) {
        std::transform(data + 2, data + size, std::back_inserter(soft), value_of);
    }
    radio::samples samples;
    const unsigned choice = data[1];
    const hdlc_format hdlc{ 1, 64, (choice & 1) != 0, (choice & 2) != 0, { 0, 8 } };
    switch (data[0]) {
    case 'h':
        receive_twice(soft, [&] { return radio::make_hdlc_finder(hdlc, {}); });
        break;
    case 'p':
        deframe_packets(soft, choice);
        break;
    case 's':
        synchronise(soft, choice);
        break;
    case 'm':
        for (const float value : soft) {
            samples.emplace_back(value + 1, 0);
        }
        receive_twice(samples, [&] {
            return radio::make_mode_s_finder(2e6 + 1e6 * (choice % 3), {});
        });
        break;
    case 'f':
        for (const float value : soft) {
            const radio::sample latest = samples.empty() ? 1 : samples.back();
            samples.push_back(std::isfinite(latest.real())
                                  ? latest * std::polar(1.F, 0.8F * value)
                                  : 1);
        }
        receive_twice(samples, [&] {
            const double tone = (choice & 4) != 0 ? 4800 : 0;
            return radio::make_fm_finder(
                { 19200, { { 0, 5e3 } }, 15e3, 9600, tone, 1.5 * tone, hdlc, {} });
        });
        break;
    default:
        break;
    }
    return 0;
}
