// SPDX-License-Identifier: GPL-3.0-or-later
#include "blocks/coding/framing_block.h"

#include "blocks/coding/padding.h"

#include <gnuradio/gcd/limits.h>

#include <algorithm>
#include <utility>

namespace gr::gcd {
namespace {

void check(const framing_rules& rules, bool drops)
{
    if (!rules.sync_tag.empty() && (!rules.length_tag.empty() || rules.any_length)) {
        refuse("sync_tag cannot be combined with length_tag or any_length; a length tag "
               "marks the start too");
    }
    if (rules.frames_per_tag > 0 && rules.sync_tag.empty()) {
        refuse("frames_per_tag needs a sync_tag to count from");
    }
    if (rules.frames_per_tag > limits::pdu_items) {
        refuse("frames_per_tag is {} but must be at most {}",
               rules.frames_per_tag,
               limits::pdu_items);
    }
    if (drops && rules.any_length && rules.length_tag.empty()) {
        refuse("any_length without a length_tag makes the whole stream one packet, which "
               "on_fail cannot drop");
    }
}

} // namespace

framing_block::framing_block(framing_rules rules, bool drops, std::size_t threads)
    : d_rules(std::move(rules)),
      d_drops(drops),
      // Threads wait for one another after each batch, so theirs is larger.
      d_batch(batch_frames(std::max(d_rules.in.values, d_rules.out.values)) *
              (threads > 1 ? 2 * std::min<std::size_t>(threads, 16) : 1)),
      d_length_key(d_rules.length_tag.empty() ? nullptr : pmt::mp(d_rules.length_tag))
{
    check(d_rules, drops);
    set_tag_propagation_policy(TPP_DONT);
    declare_rate();
}

bool framing_block::check_topology(int /*ninputs*/, int /*noutputs*/)
{
    // The scheduler is about to size the source's buffer from this rate. A default one
    // holds so few floats that waking the source would cost a third of the time.
    if (d_rules.value_size > 1) {
        set_relative_rate(1, d_batch * d_rules.in.values);
    }
    return true;
}

bool framing_block::start()
{
    declare_rate();
    return queueing_block::start();
}

void framing_block::declare_rate()
{
    const std::size_t frames = d_rules.frames_per_word;
    set_relative_rate((frames * d_rules.out.values + d_rules.sync_word.size()) *
                          d_rules.in.per_item(),
                      frames * d_rules.in.values * d_rules.out.per_item());
}

void framing_block::forget_last_run()
{
    d_run = std::make_unique<run_state>(d_rules, *d_logger);
}

bool framing_block::has_backlog() const
{
    return !d_run->output.empty() || d_run->collector.ready() > 0;
}

int framing_block::advance(const buffers& io)
{
    if (!d_run->output.empty()) {
        return send(io.out, io.room);
    }
    frame_collector& collector = d_run->collector;
    // Returning first lets the source refill its buffer while the frames are worked on.
    if (collector.ready() < d_batch && take_input(io, d_batch - collector.ready()) > 0 &&
        collector.ready() < d_batch) {
        return 0;
    }
    if (collector.ready() > 0) {
        work_off_frames();
    } else if (input_just_ended()) {
        collector.finish();
        d_run->has_ended = true;
        if (d_run->packer.pending() > 0 && collector.ready() == 0) {
            d_losses.add("the stream ended {} bits into a byte", d_run->packer.pending());
        }
    }
    if (d_run->has_ended && collector.ready() == 0) {
        after_last_frame();
    }
    return send(io.out, io.room);
}

std::size_t framing_block::take_input(const buffers& io, std::size_t frames)
{
    const std::size_t items = std::min<std::size_t>(
        io.available,
        (frames * d_rules.in.values + d_rules.in.per_item() - 1) / d_rules.in.per_item());
    if (items > 0) {
        get_tags_in_window(d_incoming, 0, 0, items);
        for (gr::tag_t& tag : d_incoming) {
            tag.offset -= nitems_read(0);
        }
        d_run->collector.take(io.in, items, d_incoming);
        consume_each(static_cast<int>(items));
    }
    return items;
}

void framing_block::work_off_frames()
{
    frame_collector& collector = d_run->collector;
    std::deque<std::uint64_t>& ends = collector.packet_ends();
    d_bits.resize(collector.ready() * d_rules.out.values);
    const std::size_t frames = process(collector.values(),
                                       collector.sent(),
                                       collector.ready(),
                                       ends.empty(),
                                       d_bits.data());
    for (std::size_t from = 0; from < frames;) {
        const bool is_packet = !ends.empty();
        const std::size_t end_of_loose = d_drops ? from + 1 : frames;
        const std::size_t to =
            is_packet ? ends.front() - collector.first() : end_of_loose;
        hand_on(std::exchange(from, to), to, is_packet);
        if (is_packet) {
            ends.pop_front();
        }
    }
    collector.release(frames);
}

void framing_block::hand_on(std::size_t from, std::size_t to, bool is_packet)
{
    const std::uint8_t* const bits = &d_bits[from * d_rules.out.values];
    std::size_t count = (to - from) * d_rules.out.values;
    bool is_damaged = false;
    if (is_packet && d_rules.any_length && !d_rules.encodes) {
        const std::optional<std::size_t> length =
            length_before_marker(bits, count, false);
        if (length &&
            (!d_rules.out.packed || (d_run->packer.pending() + *length) % 8 == 0)) {
            count = *length;
        } else {
            d_losses.add("a packet's length, as its padding is damaged; any_length is "
                         "needed at both ends");
            is_damaged = true;
        }
    }
    if (!lets_pass(from, to, is_damaged) || count == 0) {
        d_run->collector.take_tags(d_run->collector.first() + to,
                                   [&](const frame_collector::placed_tag& each) {
                                       keep_latest(d_run->orphans, each.tag);
                                   });
        return;
    }
    if (is_packet) {
        d_run->frames_since_word = 0;
    }
    count += word_bits_in(to - from);
    const std::size_t per_item = d_rules.out.per_item();
    if (d_length_key) {
        d_run->tags.push_back(
            { d_run->output.items.size(),
              d_length_key,
              pmt::from_long(static_cast<long>((count + per_item - 1) / per_item)),
              alias_pmt() });
    }
    queue_tags(from, to, count);
    if (d_rules.sync_word.empty()) {
        queue_bits(bits, count);
    } else {
        queue_with_words(bits, to - from);
    }
    if (is_packet && d_run->packer.pending() > 0) {
        constexpr std::uint64_t zeros = 0;
        queue_bits(reinterpret_cast<const std::uint8_t*>(&zeros),
                   8 - d_run->packer.pending());
    }
}

void framing_block::queue_tags(std::size_t from, std::size_t to, std::size_t bits)
{
    run_state& run = *d_run;
    // A frame of padding alone shares the packet's last item.
    const auto offset_of = [&](std::size_t frame) {
        return run.output.items.size() +
               (run.packer.pending() +
                std::min((frame - from) * d_rules.out.values + word_bits_in(frame - from),
                         bits - 1)) /
                   d_rules.out.per_item();
    };
    for (const gr::tag_t& tag : std::exchange(run.orphans, {})) {
        if (pmt::symbol_to_string(tag.key) != d_rules.sync_tag) {
            run.tags.push_back({ offset_of(from), tag.key, tag.value, tag.srcid });
        }
    }
    const auto pass_tags_before = [&](std::size_t frame) {
        run.collector.take_tags(
            run.collector.first() + frame, [&](const frame_collector::placed_tag& each) {
                run.tags.push_back({ offset_of(each.frame - run.collector.first()),
                                     each.tag.key,
                                     each.tag.value,
                                     each.tag.srcid });
            });
    };
    for (std::size_t frame = next_with_findings(from, to); frame < to;
         frame = next_with_findings(frame + 1, to)) {
        pass_tags_before(frame);
        add_findings(frame, offset_of(frame), run.tags);
    }
    pass_tags_before(to);
}

std::size_t framing_block::word_bits_in(std::size_t frames) const
{
    if (d_rules.sync_word.empty()) { // a decoder asks for every frame that it tags
        return 0;
    }
    const std::size_t every = d_rules.frames_per_word;
    const std::size_t before_first_word = (every - d_run->frames_since_word) % every;
    const std::size_t words = (frames + every - 1 - before_first_word) / every;
    return words * d_rules.sync_word.size();
}

void framing_block::queue_with_words(const std::uint8_t* bits, std::size_t frames)
{
    std::size_t& since_word = d_run->frames_since_word;
    for (std::size_t frame = 0; frame < frames; ++frame) {
        if (since_word == 0) {
            queue_bits(d_rules.sync_word.data(), d_rules.sync_word.size());
        }
        queue_bits(bits + frame * d_rules.out.values, d_rules.out.values);
        since_word = (since_word + 1) % d_rules.frames_per_word;
    }
}

void framing_block::queue_bits(const std::uint8_t* bits, std::size_t count)
{
    std::vector<std::uint8_t>& items = d_run->output.items;
    if (!d_rules.out.packed) {
        items.insert(items.end(), bits, bits + count);
        return;
    }
    const std::size_t queued = items.size();
    items.resize(queued + (d_run->packer.pending() + count) / 8);
    d_run->packer.pack(items.data() + queued, bits, count);
}

int framing_block::send(void* out, int room)
{
    run_state& run = *d_run;
    const std::size_t first = run.output.sent;
    const int count = run.output.send(out, room);
    const std::uint64_t origin = nitems_written(0) - first;
    gr::tag_t tag;
    for (; run.tags_sent < run.tags.size() &&
           run.tags[run.tags_sent].offset < first + count;
         ++run.tags_sent) {
        queued_tag& next = run.tags[run.tags_sent];
        tag.offset = origin + next.offset;
        tag.key = std::move(next.key);
        tag.value = std::move(next.value);
        tag.srcid = std::move(next.source);
        add_item_tag(0, tag);
    }
    if (run.output.empty()) {
        // Those that remain are of a byte that is not yet full.
        run.tags.erase(run.tags.begin(),
                       run.tags.begin() +
                           static_cast<std::ptrdiff_t>(std::exchange(run.tags_sent, 0)));
        for (queued_tag& waiting : run.tags) {
            waiting.offset = 0;
        }
    }
    return count;
}

} // namespace gr::gcd
