// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "core/diagnostics/make_decoder.h"
#include "core/threads/team.h"

namespace gr::gcd {

//! Decoders that are alike, one for each thread. It serves one caller at a time.
class GCD_API decoder_pool
{
public:
    using slice_work =
        std::function<void(decoder&, std::size_t first, std::size_t count)>;

    decoder_pool(const code::sptr& code,
                 const decoder_options& options,
                 std::size_t threads,
                 watched what = {});

    std::size_t threads() const { return d_decoders.size(); }
    //! For what all of them would answer alike.
    const decoder& any() const { return *d_decoders[0]; }
    //! With the work of all threads.
    std::vector<leaf_report> leaves() const;

    //! As team::in_slices(), with each member's decoder.
    std::size_t
    in_slices(std::size_t frames,
              std::size_t slice,
              const slice_work& work,
              std::function<void()> watch,
              team::clock::time_point deadline = team::clock::time_point::max());

private:
    std::vector<decoder::sptr> d_decoders;
    team d_team;
};

} // namespace gr::gcd
