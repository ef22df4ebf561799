// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "core/sync/frame_reader.h"

#include <deque>
#include <memory>

namespace gr::gcd::sync {

//! In bits: the log-likelihood ratio against noise that an alignment needs. Noise reaches
//! it at fewer than one position in 2^36, or 7e10.
constexpr float least_support = 36;
//! In bits: the lead over every rival that a lock needs, which is odds of 10^6.
constexpr float least_lead = 20;
//! In bits: an alignment whose support has fallen this far from its peak has ended. More
//! rides out longer fades, and less notices an end sooner. Tuned by trial.
constexpr float fatal_decline = 6;

//! Adds up the support of every alignment as the stream goes by.
class alignment_search
{
public:
    using uptr = std::unique_ptr<alignment_search>;

    struct candidate {
        alignment place; //!< of its latest frame
        float support = 0;
        float peak = 0;
        float latest = 0; //!< what that frame added
    };

    virtual ~alignment_search() = default;

    //! Drops all candidates, and goes on with the frames whose sync word, or codeword if
    //! there is none, starts at \p first.
    void restart_at(position first);
    //! The first position at which no codeword has been tried.
    position reached() const { return d_next; }
    //! The latest step() has read the stream up to here, and the next reads to horizon().
    position read_up_to() const { return d_next - 1 + d_values_tried; }
    position horizon() const { return read_up_to() + d_stride; }
    //! Tries the next positions, and returns whether best() may have gained support.
    virtual bool step(const soft_stream& stream) = 0;

    //! Returns the candidate with the most support, or null if none has least_support.
    const candidate* best() const;
    void forget(const alignment& place);

    enum class standing { leads, undecided, beaten };
    //! Whether a \p run of the best candidate's frames fits better than every rival.
    virtual standing standing_of(const soft_stream& stream,
                                 const decoded_frames& run) = 0;
    //! Whether frames under one rotation may be taken for frames under another.
    virtual bool confuses_rotations() const { return false; }

protected:
    //! A step tries \p stride positions, and reads \p frames_tried frames at each.
    alignment_search(frame_reader& reader, position stride, std::size_t frames_tried)
        : d_reader(reader),
          d_stride(stride),
          d_values_tried(static_cast<position>(frames_tried) *
                         reader.layout().codeword_length())
    {
    }

    /*!
     * To be called for each position and rotation in turn. That keeps the candidates in
     * the order in which their next frames come, so none has to be looked up. A new
     * candidate also gets the support of its \p opening.
     */
    void add(const alignment& place, float support, float opening = 0);

    frame_reader& d_reader;
    const position d_stride;
    const position d_values_tried;
    position d_next = 0;
    std::deque<candidate> d_candidates; //!< those whose support is above 0
};

// Both search under the first so many of all_rotations.

//! Correlates with the layout's word, and decodes where that fits.
alignment_search::uptr make_word_search(frame_reader& reader, std::size_t rotations);

//! Decodes at every offset. Of the rotations that the code confuses, it tries the first.
alignment_search::uptr make_blind_search(frame_reader& reader, std::size_t rotations);

} // namespace gr::gcd::sync
