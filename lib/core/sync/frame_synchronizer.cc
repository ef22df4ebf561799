// SPDX-License-Identifier: GPL-3.0-or-later
#include "core/sync/frame_synchronizer.h"

#include "core/support/errors.h"
#include "core/sync/alignment_search.h"
#include "core/sync/frame_lock.h"
#include "core/sync/idle_gate.h"
#include "core/sync/sync_advice.h"

#include <algorithm>
#include <optional>
#include <utility>

/*
 * A search runs while there is no lock, or while the lock is in doubt. When it names an
 * alignment, that is traced back to where its signal began and held against its rivals.
 * If it leads them, it confirms the lock or takes its place.
 */
namespace gr::gcd::sync {
namespace {

//! In bits. A scan of longer frames takes seconds.
constexpr std::size_t longest_blind_code = 4096;
//! Frames wait for a search to decide for this many frames or sync words, whichever is
//! longer. Twice that much of the stream is kept.
constexpr position timeout_frames = 128;
constexpr position timeout_words = 4;
//! The user is warned after this many frames without a first lock.
constexpr position frames_before_warning = 1000;
//! A lock is checked by a new search after this many periods, times n, since a search
//! costs n decodes a frame. The interval then doubles, up to the second figure.
constexpr position first_audit = 16;
constexpr position rarest_audit = 256;
//! Candidates that are tried after one step of the search: all rotations of one offset.
constexpr int most_candidates_tried = 8;
//! In an outage, a frame counts as missed once it is this many periods old. A new lock
//! is seldom traced back so far, unless it has had to wait for its rivals.
constexpr position periods_until_missed = 32;
//! The status shows no lock after this many frames that do not continue the signal.
constexpr std::size_t frames_until_unlocked = 16;

void check(const code& code, const stream_layout& layout, std::size_t bits_per_symbol)
{
    if (bits_per_symbol != 1 && bits_per_symbol != 2) {
        refuse("bits_per_symbol is {} but must be 1, or 2 for QPSK", bits_per_symbol);
    }
    if (!layout.has_word() && (code.k() == code.n() || code.n() > longest_blind_code)) {
        refuse("{} needs a sync_word: only a code with checks and at most {} bits can be "
               "found by decoding",
               quote(code.spec()),
               longest_blind_code);
    }
}

class synchronizer : public frame_synchronizer
{
public:
    synchronizer(const code::sptr& code,
                 const stream_layout& layout,
                 std::size_t bits_per_symbol,
                 warning_handler warn)
        : d_reader(code, layout),
          d_layout(d_reader.layout()),
          d_n(layout.codeword_length()),
          d_timeout(std::max(timeout_frames * d_n, timeout_words * layout.period())),
          d_bits_per_symbol(bits_per_symbol),
          d_swap_lookahead(bits_per_symbol == 2 ? 1 : 0),
          d_advice(d_reader, std::move(warn)),
          d_search((layout.has_word() ? make_word_search : make_blind_search)(
              d_reader, bits_per_symbol == 1 ? 2 : all_rotations.size())),
          d_scale(d_reader),
          d_llrs(d_n),
          d_ledger(d_layout),
          d_gate(d_reader, d_stream, d_ledger, [this](std::uint64_t frames) {
              d_advice.on_dropped_idle(frames);
          })
    {
        search_from(0);
    }

    void feed(const float* in, std::size_t count, aligned_frames& out) override
    {
        if (d_stream.end() == 0 && d_search->confuses_rotations()) {
            d_advice.on_hidden_phase(d_bits_per_symbol);
        }
        d_stream.append(in, count);
        process(out);
        d_stream.forget_before(earliest_unread() - d_layout.period() - d_n -
                               values_before_opening);
    }

    void finish(aligned_frames& out) override
    {
        d_has_ended = true;
        process(out);
        // A last burst may lie among the frames that a lock has not yet given up.
        while (d_lock && !d_is_searching &&
               d_lock->sound_frames() < d_lock->held().size()) {
            const position before = d_latest->start;
            search_from(first_suspect());
            process(out);
            if (d_latest->start == before) {
                break;
            }
        }
        if (d_lock) {
            output_held(d_lock->sound_frames(), out);
        } else if (!d_latest && d_stream.end() > 0) {
            d_advice.on_no_lock(d_stream, d_stream.end());
        }
        d_gate.close(out);
        d_ledger.give_up_before(d_stream.end());
    }

    position earliest() const override
    {
        const position unread = earliest_unread();
        return std::clamp(
            d_gate.first_held().value_or(unread), unread - 2 * d_timeout, unread);
    }

    sync_status status() const override
    {
        const bool is_locked =
            d_lock && !d_gate.sees_only_idle() &&
            d_lock->held().size() - d_lock->sound_frames() < frames_until_unlocked;
        const double es_n0 = static_cast<double>(d_bits_per_symbol) * d_scale.es_n0();
        return { is_locked,
                 is_locked ? 10 * std::log10(es_n0) : NAN,
                 d_ledger.frames(),
                 d_ledger.missed() };
    }

private:
    //! No frame that is still to reach the gate starts before this position.
    position earliest_unread() const
    {
        const position now = d_is_searching ? d_search->reached() : d_lock->read_up_to();
        return std::max({ position{ 0 }, d_signal_end - d_n / 2, now - 2 * d_timeout });
    }

    //! Runs lock and search as far as the stream allows. The search stays behind the
    //! lock, so their order depends on positions alone and not on how the input is cut.
    void process(aligned_frames& out)
    {
        for (;;) {
            const bool is_reading = d_lock && !d_lock->is_lost();
            if (d_lock && !is_reading && has_searched_sound_frames()) {
                drop_lock(out);
            }
            const position known = is_reading ? d_lock->read_up_to() : d_stream.end();
            const bool is_search_due =
                d_is_searching && d_search->horizon() + d_swap_lookahead <= known;
            if (!is_search_due && is_reading && d_lock->read_next(d_stream)) {
                review_lock(out);
            } else if (is_search_due || (d_is_searching && has_last_frames_to_search())) {
                search(out);
            } else {
                return;
            }
        }
    }

    //! Until then, a search may yet find that they belong to another alignment.
    bool has_searched_sound_frames() const
    {
        const std::size_t sound = d_lock->sound_frames();
        return !d_is_searching || sound == 0 ||
               d_search->reached() > d_lock->held()[sound - 1].place.start;
    }

    void drop_lock(aligned_frames& out)
    {
        output_held(d_lock->sound_frames(), out);
        d_gate.close(out);
        d_lock.reset();
        if (!d_is_searching) {
            search_from(d_signal_end);
        }
    }

    bool has_last_frames_to_search() const
    {
        return d_has_ended && d_search->reached() + d_n <= d_stream.end();
    }

    void search_from(position first)
    {
        d_search->restart_at(first);
        d_is_searching = true;
        d_undecided_since.reset();
        d_next_comparison = first;
    }

    void search(aligned_frames& out)
    {
        const bool has_gained = d_search->step(d_stream);
        const bool is_last_step = d_has_ended && !has_last_frames_to_search();
        if ((has_gained && d_search->reached() >= d_next_comparison) || is_last_step) {
            for (int tried = 0; tried < most_candidates_tried && try_next_best(out);
                 ++tried) {
            }
        }
        const position now = d_search->reached();
        if (!d_lock) {
            const position old = now - periods_until_missed * d_layout.period();
            d_ledger.give_up_before(d_undecided_since ? earliest_unread()
                                                      : std::max(earliest_unread(), old));
        }
        if (!d_latest && now >= d_next_advice) {
            d_advice.on_no_lock(d_stream, now);
            d_next_advice = now + advice_interval();
        }
    }

    position advice_interval() const
    {
        return std::max(frames_before_warning * d_n, 2 * d_timeout);
    }

    //! Returns whether the best candidate has been ruled out, which leaves the next.
    bool try_next_best(aligned_frames& out)
    {
        const alignment_search::candidate* const best = d_search->best();
        if (best == nullptr) {
            d_undecided_since.reset();
            return false;
        }
        const alignment place = best->place;
        decoded_frames run =
            trace_back(d_reader, d_stream, last_frame_seen(place), earliest_unread());
        switch (run.empty() ? alignment_search::standing::beaten
                            : d_search->standing_of(d_stream, run)) {
        case alignment_search::standing::beaten:
            d_search->forget(place);
            return true;
        case alignment_search::standing::undecided:
            wait_for_more();
            return false;
        case alignment_search::standing::leads:
            adopt(std::move(run), out);
        }
        return false;
    }

    //! The last frame in step with \p place that the latest step of the search has read.
    alignment last_frame_seen(alignment place) const
    {
        const position seen = std::min(d_search->read_up_to(), d_stream.end());
        while (d_layout.end_of(d_layout.next(place)) <= seen) {
            place = d_layout.next(place);
        }
        return d_layout.end_of(place) <= seen ? place : d_layout.previous(place);
    }

    void wait_for_more()
    {
        const position now = d_search->reached();
        const position waited = now - d_undecided_since.value_or(now);
        d_undecided_since = now - waited;
        // A comparison takes time in proportion to the wait, so they are spaced likewise.
        d_next_comparison = now + std::min(waited, d_timeout) / 4;
        if (waited >= d_timeout && !d_lock) {
            d_advice.on_no_lock(d_stream, now);
        }
    }

    void adopt(decoded_frames run, aligned_frames& out)
    {
        d_is_searching = false;
        // No later search may find this run again, even if it ends with an idle frame.
        const position run_end = d_layout.end_of(run.back().place);
        if (d_lock && !d_lock->is_lost() &&
            d_layout.in_step(d_lock->next(), run.back().place)) {
            const decoded_frames& held = d_lock->held();
            output_held(std::count_if(held.begin(),
                                      held.end(),
                                      [&](const decoded_frame& each) {
                                          return each.place.start <=
                                                 run.back().place.start;
                                      }),
                        out);
            d_signal_end = std::max(d_signal_end, run_end);
            search_or_release(out);
            return;
        }
        if (d_lock) {
            const handover slip =
                likeliest_handover(d_layout, d_lock->held(), d_lock->sound_frames(), run);
            const auto held = d_lock->held().begin();
            output_held(frames_before_edge(
                            held, held + static_cast<std::ptrdiff_t>(slip.kept), d_scale),
                        out);
            run.erase(run.begin(),
                      run.begin() + static_cast<std::ptrdiff_t>(slip.skipped));
        }
        d_scale = llr_scale(d_reader);
        for (auto each = run.begin(); each != run.end() && !d_scale.has_learnt_enough();
             ++each) {
            d_scale.learn(*each);
        }
        for (const decoded_frame& each : run) {
            output(each, out);
        }
        d_signal_end = std::max(d_signal_end, run_end);
        d_lock.emplace(d_reader, run, d_scale);
        d_audit_interval = first_audit * d_n * d_layout.period();
        d_next_audit = d_lock->read_up_to() + d_audit_interval;
    }

    void review_lock(aligned_frames& out)
    {
        if (d_lock->is_lost()) {
            return;
        }
        if (!d_is_searching) {
            search_or_release(out);
        } else if (time_held() >= d_timeout) {
            // No rival has done better, as none can while the payload is constant.
            d_is_searching = false;
            output_held(d_lock->held().size(), out);
        }
    }

    void search_or_release(aligned_frames& out)
    {
        // A slip may pass for a change of SNR, so even a lock without doubt is audited.
        const bool is_audit_due = d_lock->read_up_to() >= d_next_audit;
        if (is_audit_due) {
            d_audit_interval =
                std::min(2 * d_audit_interval, rarest_audit * d_n * d_layout.period());
            d_next_audit = d_lock->read_up_to() + d_audit_interval;
        }
        if (d_lock->has_slip_alarm() || time_held() >= d_timeout / 2 ||
            (is_audit_due && d_lock->may_hide_slip())) {
            search_from(first_suspect());
        } else if (d_lock->is_sure()) {
            output_held(d_lock->held().size(), out);
        }
    }

    //! Returns where the held frames stopped decoding or, if they all
    //! decode, their start.
    position first_suspect() const
    {
        const decoded_frames& held = d_lock->held();
        const std::size_t sound = d_lock->sound_frames();
        if (sound == 0 || sound == held.size() || held[sound - 1].is_idle()) {
            return d_signal_end;
        }
        return d_layout.end_of(held[sound - 1].place);
    }

    position time_held() const
    {
        return d_lock->read_up_to() - d_layout.end_of(*d_latest);
    }

    void output_held(std::size_t count, aligned_frames& out)
    {
        for (std::size_t at = 0; at < count; ++at) {
            output(d_lock->held()[at], out);
        }
        d_lock->release(count, d_scale);
    }

    void output(const decoded_frame& frame, aligned_frames& out)
    {
        // A search may have gone over the latest frame again, if that was idle.
        if (d_latest && frame.place.start <= d_latest->start &&
            d_layout.in_step(*d_latest, frame.place)) {
            return;
        }
        d_latest = frame.place;
        // The next burst may have begun within a frame that still looks idle.
        d_signal_end = frame.is_idle()
                           ? frame.place.start - d_layout.word_before(frame.place)
                           : d_layout.end_of(frame.place);
        if (d_scale.is_gap(frame)) {
            return;
        }
        d_scale.learn(frame);
        d_advice.on_frame(frame);
        d_stream.read(frame.place.start, d_n, frame.place.turn, d_llrs.data());
        d_scale.apply(d_llrs.data());
        d_gate.add(frame, d_llrs.data(), out);
    }

    frame_reader d_reader;
    const stream_layout& d_layout;
    const position d_n;
    const position d_timeout; //!< in values
    const std::size_t d_bits_per_symbol;
    //! A quarter turn may have put a frame's last bit one place later.
    const position d_swap_lookahead;
    sync_advice d_advice;
    position d_next_advice = advice_interval();

    soft_stream d_stream;
    bool d_has_ended = false;

    alignment_search::uptr d_search;
    bool d_is_searching = false; //!< always, while there is no lock
    std::optional<position> d_undecided_since;
    position d_next_comparison = 0;

    std::optional<frame_lock> d_lock;
    position d_audit_interval = 0;
    position d_next_audit = 0;

    std::optional<alignment> d_latest; //!< of the frames that a lock has let go
    position d_signal_end = 0;         //!< no other signal starts much before this
    llr_scale d_scale;
    std::vector<float> d_llrs;
    frame_ledger d_ledger;
    idle_gate d_gate;
};

} // namespace

frame_synchronizer::uptr make_frame_synchronizer(const code::sptr& code,
                                                 const stream_layout& layout,
                                                 std::size_t bits_per_symbol,
                                                 warning_handler warn)
{
    check(*code, layout, bits_per_symbol);
    return std::make_unique<synchronizer>(code, layout, bits_per_symbol, std::move(warn));
}

} // namespace gr::gcd::sync
