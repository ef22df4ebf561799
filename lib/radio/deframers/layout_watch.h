// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "core/support/stream_window.h"

#include <cstddef>
#include <optional>

namespace gr::gcd::radio {

/*!
 * \brief Notices a packet layout that is described wrongly: sync words come, but no CRC
 * ever passes.
 *
 * Only a sync word that starts a run of clear bits counts, which rules out noise and
 * packets that are merely weak. Another system's clear bits hold the word by chance, but
 * then they hold it with one wrong bit far more often, and that counts against.
 */
class layout_watch
{
public:
    //! The bits after a sync word that must be clear too. Few packets are shorter.
    static constexpr std::size_t bits_after = 32;

    //! Both are in bits.
    layout_watch(std::size_t sync_length, std::size_t longest_packet);

    //! The \p soft values are those of a word with no or one error, and of the
    //! bits_after.
    void add_word(const float* soft, bool is_exact, stream_position now);
    //! A CRC has passed.
    void dismiss() { d_is_over = true; }
    //! True at most once, when the packets of enough words have ended by \p now.
    bool has_news(stream_position now);

private:
    const std::size_t d_sync_length;
    const stream_position d_longest_packet;
    double d_score = 0;
    std::optional<stream_position> d_due;
    bool d_is_over = false;
};

} // namespace gr::gcd::radio
