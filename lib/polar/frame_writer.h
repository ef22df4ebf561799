// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "decoding/received_frame.h"
#include "decoding/soft_output.h"
#include "polar/float_search.h"
#include "polar/hard_repair.h"
#include "polar/tie_breaker.h"

#include <gnuradio/gcd/decoder.h>

#include <optional>
#include <utility>
#include <vector>

namespace gr::gcd {

//! What a search ended with, for the frame at \p soft.
struct search_result {
    const float* soft;
    const final_list& list;
    std::size_t best;
    const float_search* floats = nullptr; //!< the list again, if it is one in floats
};

//! Turns the paths that a search ended with into what the caller asked for.
class frame_writer
{
public:
    //! All arguments must outlive this.
    frame_writer(const mother_code& code,
                 const decoder_options& options,
                 const tie_breaker& ties);

    //! The soft weight of the best path, free of the search's rounding.
    float weigh(const search_result& found);
    void write(const search_result& found, const decode_output& out);
    //! \p out starts at the frame's first entry.
    void write_list(const search_result& found, const list_output& out);
    //! Writes a frame that is not ok, if no codeword could reach min_evidence.
    bool dismiss(const float* soft, const decode_output& out);

private:
    void take_codeword(const final_list& list, std::size_t path);
    //! Overwrites d_word.
    void write_word(std::uint8_t* bits, std::uint8_t* codeword);
    //! Returns the confidence.
    double weigh_paths(const final_list& list, std::size_t best, float* soft_bits);

    const mother_code& d_code;
    const decoder_options& d_options;
    const tie_breaker& d_ties;
    std::size_t d_n;
    std::size_t d_k;
    const kernel_set& d_kernels;
    received_frame d_frame;
    std::vector<std::uint64_t> d_word;
    std::vector<std::pair<float, std::size_t>> d_by_weight;
    posteriors d_posteriors;
    bool d_repairs;
    std::optional<hard_repair> d_repair; //!< made when a frame first needs it
};

} // namespace gr::gcd
