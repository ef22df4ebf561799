// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "core/support/errors.h"
#include "core/threads/decoder_pool.h"

#include <gnuradio/gcd/block_options.h>
#include <gnuradio/gcd/decoder.h>
#include <gnuradio/logger.h>

#include <memory>
#include <mutex>

namespace gr::gcd {

/*!
 * \brief A block's decoders, one per thread, which other threads may replace.
 *
 * Stopping the flowgraph interrupts a search, however long.
 */
class decoder_bank
{
public:
    //! Warnings go to \p log, each once.
    decoder_bank(code::sptr code,
                 const decoder_options& options,
                 std::size_t threads,
                 gr::logger& log);

    void set_option(const std::string& name, const std::string& value);
    decoder_options options() const;

    //! Stopping then interrupts only calls that have taken this long.
    void let_finish_for(std::chrono::milliseconds grace) { d_grace = grace; }

    //! Takes up the latest options. It and what follows are for the block's own thread.
    const decoder_options& refresh();
    /*!
     * Decodes frames in order, all of them unless \p may_stop_early, in which case it
     * returns after some milliseconds. Returns how many are done.
     */
    std::size_t decode(const input_items& in,
                       std::size_t frames,
                       const decode_output& out,
                       bool may_stop_early);
    void decode_list(const float* soft, std::size_t frames, const list_output& out);
    frame_status
    judge_packet(frame_status* frames, std::size_t count, bool is_damaged = false) const
    {
        return d_in_use->any().judge_packet(frames, count, is_damaged);
    }

private:
    const code::sptr d_code;
    const std::size_t d_threads;
    watched d_watched;
    std::chrono::milliseconds d_grace{ 0 };

    std::mutex d_change_mutex; //!< held while new decoders are made
    decoder_options d_asked;
    mutable std::mutex d_latest_mutex;
    std::shared_ptr<decoder_pool> d_latest;
    std::shared_ptr<decoder_pool> d_in_use;
};

//! For blocks that have no input for the codewords that were sent.
inline void refuse_genie(const decoder_options& options)
{
    if (options.algorithm == algorithm::genie) {
        refuse("algorithm 'genie' needs the stream decoder's second input");
    }
}

} // namespace gr::gcd
