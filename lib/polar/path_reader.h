// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "decoding/soft_output.h"
#include "polar/final_list.h"
#include "polar/tie_breaker.h"

namespace gr::gcd {

//! Turns the paths that a search ended with into a job's finding, or into its list.
class path_reader
{
public:
    //! All arguments must outlive this.
    path_reader(std::size_t n, const decoder_options& options, const tie_breaker& ties);

    //! The soft weight of a path, free of the search's rounding.
    float weigh(const received_frame& frame, const final_list& paths, std::size_t path);
    //! For the \p best path, whose word the job already has.
    void read_figures(search_job& job,
                      const final_list& paths,
                      std::size_t best,
                      wanted parts);
    void read_list(search_job& job, const final_list& paths);
    //! For a frame that is not searched: the zero word, which does not pass.
    void dismiss(search_job& job, wanted parts);

private:
    void
    copy_codeword(const final_list& paths, std::size_t path, std::uint64_t* to) const;

    const decoder_options& d_options;
    const tie_breaker& d_ties;
    std::vector<std::uint64_t> d_word;
    posteriors d_posteriors;
};

} // namespace gr::gcd
