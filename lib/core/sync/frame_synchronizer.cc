// SPDX-License-Identifier: GPL-3.0-or-later
#include "core/sync/frame_synchronizer.h"

#include "core/support/errors.h"
#include "core/support/soft_values.h"
#include "core/sync/alignment_search.h"
#include "core/sync/frame_lock.h"
#include "core/sync/llr_scale.h"
#include "core/sync/signal_extent.h"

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
constexpr int most_candidates_tried = 4;
//! In an outage, a frame counts as missed once it is this many periods old. A new lock
//! is seldom traced back so far, unless it has had to wait for its rivals.
constexpr position periods_until_missed = 32;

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
          d_warn(std::move(warn)),
          d_scale(d_reader)
    {
        choose_search(bits_per_symbol);
        search_from(0);
    }

    void feed(const float* in, std::size_t count, aligned_frames& out) override
    {
        if (!d_pending_warning.empty()) {
            d_warn(std::exchange(d_pending_warning, {}));
        }
        d_stream.append(in, count);
        process(out);
        d_stream.forget_before(earliest() - d_layout.period() - d_n);
    }

    void finish(aligned_frames& out) override
    {
        d_has_ended = true;
        process(out);
        if (d_lock) {
            output_held(d_lock->sound_frames(), out);
        } else if (!d_latest && d_stream.end() > 0) {
            warn_of_no_lock(d_undecided_since.has_value());
        }
        count_missed_before(d_stream.end());
    }

    position earliest() const override
    {
        const position now = d_is_searching ? d_search->reached() : d_lock->read_up_to();
        const position unsent = d_latest ? d_layout.end_of(*d_latest) - d_n / 2 : 0;
        return std::max(unsent, now - 2 * d_timeout);
    }

    sync_status status() const override
    {
        const bool is_locked = d_lock.has_value();
        const double es_n0 = static_cast<double>(d_bits_per_symbol) * d_scale.es_n0();
        return {
            is_locked, is_locked ? 10 * std::log10(es_n0) : NAN, d_frames, d_missed
        };
    }

private:
    void choose_search(std::size_t bits_per_symbol)
    {
        const std::size_t count = bits_per_symbol == 1 ? 2 : all_rotations.size();
        std::vector<rotation> rotations(all_rotations.data(),
                                        all_rotations.data() + count);
        if (d_layout.has_word()) {
            d_search = make_word_search(d_reader, rotations);
            return;
        }
        const bool misses_quarter_turn =
            bits_per_symbol == 2 && d_n % 2 == 0 &&
            d_reader.is_blind_to({ rotation::swap::from_even, false });
        if (d_reader.is_blind_to({ rotation::swap::none, true })) {
            rotations.erase(std::remove_if(rotations.begin(),
                                           rotations.end(),
                                           [](rotation each) { return each.inverted; }),
                            rotations.end());
            d_pending_warning = fmt::format(
                "{} cannot tell {}, so frames may come out with the wrong sign; send a "
                "sync_word, or use a code with a CRC",
                quote(d_reader.code().spec()),
                misses_quarter_turn ? "a carrier that is 90 or 180 degrees off"
                                    : "a carrier that is 180 degrees off");
        }
        d_search = make_blind_search(d_reader, rotations, misses_quarter_turn);
    }

    //! Runs lock and search as far as the stream allows. The search stays behind the
    //! lock, so their order depends on positions alone and not on how the input is cut.
    void process(aligned_frames& out)
    {
        for (;;) {
            const position known = d_lock ? d_lock->read_up_to() : d_stream.end();
            const bool is_search_due =
                d_is_searching && d_search->horizon() + d_swap_lookahead <= known;
            if (!is_search_due && d_lock && d_lock->read_next(d_stream)) {
                review_lock(out);
            } else if (is_search_due || (d_is_searching && has_last_frames_to_search())) {
                search(out);
            } else {
                return;
            }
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
        if (!d_lock) {
            const position old =
                d_search->reached() - periods_until_missed * d_layout.period();
            count_missed_before(d_undecided_since ? earliest()
                                                  : std::max(earliest(), old));
        }
        if (!d_latest &&
            d_search->reached() > std::max(frames_before_warning * d_n, 2 * d_timeout)) {
            warn_of_no_lock(false);
        }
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
            trace_back(d_reader, d_stream, last_frame_seen(place), earliest());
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
            warn_of_no_lock(true);
        }
    }

    void adopt(decoded_frames run, aligned_frames& out)
    {
        d_is_searching = false;
        if (d_lock && d_layout.in_step(d_lock->next(), run.back().place)) {
            const decoded_frames& held = d_lock->held();
            output_held(std::count_if(held.begin(),
                                      held.end(),
                                      [&](const decoded_frame& each) {
                                          return each.place.start <=
                                                 run.back().place.start;
                                      }),
                        out);
            search_or_release(out);
            return;
        }
        if (d_lock) {
            const handover slip =
                likeliest_handover(d_layout, d_lock->held(), d_lock->sound_frames(), run);
            output_held(slip.kept, out);
            run.erase(run.begin(),
                      run.begin() + static_cast<std::ptrdiff_t>(slip.skipped));
        }
        d_lock.emplace(d_reader, run);
        d_audit_interval = first_audit * d_n * d_layout.period();
        d_next_audit = d_lock->read_up_to() + d_audit_interval;
        d_scale = llr_scale(d_reader);
        for (auto each = run.begin(); each != run.end() && !d_scale.has_learnt_enough();
             ++each) {
            d_scale.learn(*each);
        }
        for (const decoded_frame& each : run) {
            output(each, out);
        }
    }

    void review_lock(aligned_frames& out)
    {
        if (d_lock->is_lost()) {
            output_held(d_lock->sound_frames(), out);
            d_lock.reset();
            if (!d_is_searching) {
                search_from(d_layout.end_of(*d_latest));
            }
        } else if (!d_is_searching) {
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
        return d_layout.end_of(
            sound == 0 || sound == held.size() ? *d_latest : held[sound - 1].place);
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
        d_lock->release(count);
    }

    void output(const decoded_frame& frame, aligned_frames& out)
    {
        const alignment& place = frame.place;
        const bool follows = d_latest && d_latest->turn == place.turn &&
                             d_layout.next(*d_latest).start == place.start;
        if (!follows) {
            d_missed_before_latest = count_missed_before(place.start);
        }
        out.origins.push_back({ place, !follows, d_missed });
        ++d_frames;
        d_latest = place;

        d_scale.learn(frame);
        out.llrs.resize(out.llrs.size() + d_n);
        float* const llrs = &out.llrs[out.llrs.size() - d_n];
        d_stream.read(place.start, d_n, place.turn, llrs);
        std::transform(llrs, llrs + d_n, llrs, [factor = d_scale.factor()](float value) {
            return sanitised(factor * value);
        });
    }

    //! Returns the exact count, which d_missed exceeds if it was raised too early.
    std::uint64_t count_missed_before(position end)
    {
        const std::uint64_t missed =
            d_latest ? d_missed_before_latest + d_layout.frames_between(*d_latest, end)
                     : 0;
        d_missed = std::max(d_missed, missed);
        return missed;
    }

    void warn_of_no_lock(bool is_ambiguous)
    {
        if (is_ambiguous && !std::exchange(d_has_warned_of_ambiguity, true)) {
            d_warn(fmt::format(
                "the input fits {} equally well at several offsets, as a constant "
                "payload can, so nothing is passed on; add whitening=pn9 to the "
                "code at both ends, or send a sync_word",
                quote(d_reader.code().spec())));
        } else if (!d_has_warned_of_ambiguity &&
                   !std::exchange(d_has_warned_of_silence, true)) {
            d_warn(fmt::format(
                "no frame of {} has been found yet; if there is a signal, check "
                "that code, sync_word, frames_per_word and bits_per_symbol are "
                "the sender's",
                quote(d_reader.code().spec())));
        }
    }

    frame_reader d_reader;
    const stream_layout& d_layout;
    const position d_n;
    const position d_timeout; //!< in values
    const std::size_t d_bits_per_symbol;
    //! A quarter turn may have put a frame's last bit one place later.
    const position d_swap_lookahead;
    const warning_handler d_warn;
    std::string d_pending_warning; //!< a warning that waits for the first input
    bool d_has_warned_of_ambiguity = false;
    bool d_has_warned_of_silence = false;

    soft_stream d_stream;
    bool d_has_ended = false;

    alignment_search::uptr d_search;
    bool d_is_searching = false; //!< always, while there is no lock
    std::optional<position> d_undecided_since;
    position d_next_comparison = 0;

    std::optional<frame_lock> d_lock;
    position d_audit_interval = 0;
    position d_next_audit = 0;

    std::optional<alignment> d_latest; //!< of the frames given out
    llr_scale d_scale;
    std::uint64_t d_frames = 0;
    std::uint64_t d_missed_before_latest = 0;
    std::uint64_t d_missed = 0;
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
