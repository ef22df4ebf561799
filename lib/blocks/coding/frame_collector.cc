// SPDX-License-Identifier: GPL-3.0-or-later
#include "blocks/coding/frame_collector.h"

#include "blocks/coding/item_formats.h"
#include "blocks/coding/padding.h"

#include <gnuradio/gcd/limits.h>

#include <boost/algorithm/string/predicate.hpp>

#include <algorithm>
#include <utility>

namespace gr::gcd {
namespace {

constexpr std::size_t unlimited = SIZE_MAX;
//! So many frames' worth may pass before the first sync tag without a word in the log.
constexpr std::size_t frames_before_complaint = 100;

pmt::pmt_t boundary_key_of(const framing_rules& rules)
{
    const std::string key = rules.sync_tag + rules.length_tag;
    return key.empty() ? nullptr : pmt::mp(key);
}

//! 0 for anything but a length that a packet may have.
std::size_t length_in(const pmt::pmt_t& value, std::size_t per_item)
{
    if (!pmt::is_uint64(value) && !pmt::is_integer(value)) {
        return 0;
    }
    const std::uint64_t items =
        pmt::is_uint64(value) ? pmt::to_uint64(value) : pmt::to_long(value);
    return items <= limits::pdu_items / per_item ? items * per_item : 0;
}

} // namespace

void keep_latest(std::vector<gr::tag_t>& orphans, const gr::tag_t& tag)
{
    const auto same_key = [&](const gr::tag_t& other) {
        return pmt::eq(other.key, tag.key);
    };
    orphans.erase(std::remove_if(orphans.begin(), orphans.end(), same_key),
                  orphans.end());
    orphans.push_back(tag);
}

frame_collector::frame_collector(const framing_rules& rules, gr::logger& log)
    : d_rules(rules),
      d_boundary_key(boundary_key_of(rules)),
      d_has_packets(!rules.length_tag.empty()),
      d_log(log),
      d_losses(log, "input"),
      d_wanted(d_boundary_key ? 0 : unlimited)
{
    if (!rules.sync_tag.empty()) {
        d_values_before_sync = 0;
    }
}

void frame_collector::take(const gr_vector_const_void_star& inputs,
                           std::size_t items,
                           const std::vector<gr::tag_t>& tags)
{
    std::size_t done = 0;
    for (auto tag = tags.begin(); tag != tags.end();) {
        append(inputs, done, tag->offset);
        done = tag->offset;
        const auto next_item = std::find_if(tag, tags.end(), [&](const gr::tag_t& other) {
            return other.offset != done;
        });
        const auto boundary = std::find_if(tag, next_item, [&](const gr::tag_t& other) {
            return other.key == d_boundary_key;
        });
        if (boundary != next_item) {
            begin_at(*boundary);
        }
        for (; tag != next_item; ++tag) {
            place(*tag);
        }
    }
    append(inputs, done, items);
}

void frame_collector::append(const gr_vector_const_void_star& inputs,
                             std::size_t from,
                             std::size_t to)
{
    const std::size_t offered = (to - from) * d_rules.in.per_item();
    const std::size_t count = std::min(offered, d_wanted);
    d_strays += d_has_packets ? (offered - count) / d_rules.in.per_item() : 0;
    if (d_values_before_sync) {
        *d_values_before_sync += offered;
        if (*d_values_before_sync >= frames_before_complaint * d_rules.in.values) {
            warn_of_missing_sync();
        }
    }
    if (count == 0) {
        return;
    }
    const std::uint8_t* values =
        static_cast<const std::uint8_t*>(inputs[0]) + from * d_rules.value_size;
    if (d_rules.in.packed) {
        values = unpack_bytes(d_unpacked, values, count);
    }
    d_values.insert(d_values.end(), values, values + count * d_rules.value_size);
    if (inputs.size() > 1) {
        const std::uint8_t* const sent =
            static_cast<const std::uint8_t*>(inputs[1]) + from;
        d_sent.insert(d_sent.end(), sent, sent + count);
    }
    d_wanted -= d_wanted == unlimited ? 0 : count;
    if (d_wanted == 0 && d_has_packets) {
        end_packet();
    }
}

void frame_collector::warn_of_missing_sync()
{
    d_log.warn("no tag '{:s}' has come in {:d} values, so all were dropped; check the "
               "tag's key{:s}",
               d_rules.sync_tag,
               *std::exchange(d_values_before_sync, std::nullopt),
               d_rules.encodes ? ""
                               : ". A carrier loop may also have inverted or turned the "
                                 "sync word, which frame_sync undoes");
}

void frame_collector::begin_at(const gr::tag_t& tag)
{
    d_values_before_sync.reset();
    drop_unfinished(d_has_packets ? "the next length tag came early"
                                  : "the next sync tag came early");
    if (d_has_packets) {
        d_wanted = length_in(tag.value, d_rules.in.per_item());
    } else {
        d_wanted = d_rules.frames_per_tag == 0
                       ? unlimited
                       : d_rules.frames_per_tag * d_rules.in.values;
    }
    for (const gr::tag_t& orphan : std::exchange(d_orphans, {})) {
        place(orphan);
    }
}

void frame_collector::place(const gr::tag_t& tag)
{
    if (d_has_packets && tag.key == d_boundary_key) {
        return;
    }
    warn_if_a_length(tag);
    if (d_wanted == 0) {
        keep_latest(d_orphans, tag);
    } else {
        d_tags.push_back({ d_first + whole_frames(), tag });
    }
}

void frame_collector::warn_if_a_length(const gr::tag_t& tag)
{
    if (d_warned_of_length || d_has_packets || length_in(tag.value, 1) == 0 ||
        d_rules.in.values * d_rules.out.per_item() ==
            d_rules.out.values * d_rules.in.per_item()) {
        return;
    }
    const std::string key = pmt::symbol_to_string(tag.key);
    if (boost::icontains(key, "len") || key == "payload symbols") {
        d_warned_of_length = true;
        d_log.warn("the tag '{:s}' looks like a packet's length, and passes unscaled; "
                   "set length_tag to it, unless a later block rescales it",
                   key);
    }
}

void frame_collector::end_packet()
{
    const std::size_t frame = d_rules.in.values;
    const std::size_t spare = size() % frame;
    if (d_rules.encodes && d_rules.any_length) {
        add_end_marker(d_values, frame);
    } else if (d_rules.encodes && spare != 0) {
        d_values.resize(size() - spare + frame);
        if (!std::exchange(d_warned_of_zeros, true)) {
            d_log.warn("packets that are no multiple of K = {:d} bits are filled with "
                       "zeros; with any_length at both ends they come back as sent",
                       frame);
        }
    } else if (spare >= d_rules.in.per_item()) {
        d_losses.add("a packet ends {} values into a frame of {}", spare, frame);
    }
    truncate(whole_frames());
    if (whole_frames() > d_in_packets) {
        d_in_packets = whole_frames();
        d_packet_ends.push_back(d_first + d_in_packets);
    }
}

void frame_collector::drop_unfinished(const char* reason)
{
    if (d_strays > 0) {
        d_losses.add(
            "{} items are in no packet; each needs a tag '{}' with a length from 1 to "
            "{}. Tags do not cross the air, but the lengths of a packet_sender do",
            std::exchange(d_strays, 0),
            d_rules.length_tag,
            limits::pdu_items / d_rules.in.per_item());
    }
    const std::size_t kept = d_has_packets ? d_in_packets : whole_frames();
    const std::size_t spare = size() - kept * d_rules.in.values;
    if (spare >= d_rules.in.per_item()) { // fewer only fill up a byte
        d_losses.add(
            "{}, {} values into a {}", reason, spare, d_has_packets ? "packet" : "frame");
    }
    truncate(kept);
}

void frame_collector::truncate(std::size_t frames)
{
    d_values.resize(frames * d_rules.in.values * d_rules.value_size);
    d_sent.resize(std::min(d_sent.size(), frames * d_rules.in.values));
    const auto lost =
        std::partition_point(d_tags.begin(), d_tags.end(), [&](const placed_tag& each) {
            return each.frame < d_first + frames;
        });
    for (auto each = lost; each != d_tags.end(); ++each) {
        if (each->tag.key != d_boundary_key) {
            keep_latest(d_orphans, each->tag);
        }
    }
    d_tags.erase(lost, d_tags.end());
}

void frame_collector::finish()
{
    d_finished = true;
    if (d_values_before_sync > 0U) {
        warn_of_missing_sync();
    }
    if (d_rules.any_length && !d_has_packets) {
        end_packet();
    } else {
        drop_unfinished(
            d_rules.encodes && !d_boundary_key
                ? "without any_length, the stream's end is not padded; it came"
                : "the stream ended");
    }
}

std::size_t frame_collector::ready() const
{
    if (d_has_packets) {
        return d_in_packets;
    }
    // The last frame may turn out to hold the padding, and a byte's filler may follow it.
    const bool holds_back = d_rules.any_length && !d_rules.encodes && !d_finished;
    const std::size_t held =
        holds_back ? 1 + (d_rules.in.per_item() - 1) / d_rules.in.values : 0;
    return whole_frames() - std::min(held, whole_frames());
}

void frame_collector::release(std::size_t frames)
{
    const std::size_t values = frames * d_rules.in.values;
    d_values.erase(d_values.begin(),
                   d_values.begin() +
                       static_cast<std::ptrdiff_t>(values * d_rules.value_size));
    d_sent.erase(d_sent.begin(),
                 d_sent.begin() +
                     static_cast<std::ptrdiff_t>(std::min(values, d_sent.size())));
    d_first += frames;
    d_in_packets -= std::min(frames, d_in_packets);
}

} // namespace gr::gcd
