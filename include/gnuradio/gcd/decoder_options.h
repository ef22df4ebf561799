// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/gcd/api.h>

#include <cstddef>
#include <cstdint>
#include <limits>
#include <optional>
#include <string>
#include <utility>
#include <vector>

namespace gr::gcd {

enum class algorithm {
    automatic, //!< "auto": scl_gcd for polar codes; else ESD, or GCD on changing bases
    gcd,       //!< guessing codeword decoding on a fixed information set
    gnd,       //!< guessing noise decoding (SGRAND)
    osd,       //!< GCD's search on each frame's most reliable basis
    esd,       //!< exhaustive search
    genie,     //!< GCD that also stops on reaching the codeword that was sent
    scl_gcd,   //!< "scl-gcd": polar list decoding with GCD at the leaves
    scl,       //!< bit-wise CRC-aided list decoding
    sc,        //!< successive cancellation
};

enum class tree_strategy {
    fast,  //!< lowest CPU time
    paper, //!< the paper's pruning strategy, planned at tree_snr
};

enum class crc_mode {
    select, //!< the CRC picks from the final list
    fold,   //!< the CRC is part of the last leaves' parity checks
};

enum class precision {
    automatic, //!< "auto": 16-bit lanes wherever they lose nothing, else float32
    float32,   //!< always floats, with the paper's Algorithm 4 and its query counts
};

struct option_description {
    std::string name;
    std::string label;
    std::string help;
    //! "choice", "switch", "bit", "number", "text", or "any" for a number or a word.
    std::string kind{};
    std::string default_value{};
    //! The words that it takes, or the usual ones, each with a label.
    std::vector<std::pair<std::string, std::string>> choices{};
};

/*!
 * \brief How to decode. The names are the same in C++, Python, GRC and the shell.
 *
 * An option left empty takes the default that suits the code; decoder::options() tells
 * which. An option that the chosen algorithm cannot honour is refused by decoder::make().
 */
struct GCD_API decoder_options {
    gr::gcd::algorithm algorithm = gr::gcd::algorithm::automatic;
    /*!
     * L. By default 8 for polar list decoding and 1 otherwise. But with a CRC, the polar
     * default gives each frame the list that it needs, and only decode_list() keeps 8.
     */
    std::optional<std::size_t> list_size;

    // On a polar code these four only permit a stop, unless precision is float32.
    //! Most queries per frame (polar: per path and leaf). 0 is unlimited.
    std::optional<std::uint64_t> max_queries;
    //! Stop at guesses of this soft weight. 0 is off. Needs true LLRs.
    double max_soft_weight = 0;
    //! Stop once the guesses not tried hold this probability. 0 is off. Needs true LLRs.
    double tolerated_loss = 0;
    //! Stop at guesses within this margin of the L-th best. 0 is off. Needs true LLRs.
    double stop_margin = 0;
    //! "stop_margin=auto": the margin is the expected soft weight of the check positions.
    bool auto_stop_margin = false;
    //! One query re-encodes 2^parallel_bits guesses. 0 is the serial Algorithm 1.
    std::optional<std::size_t> parallel_bits;

    tree_strategy tree = tree_strategy::fast;
    //! "tree=32/32/64": leaf lengths from left to right, in place of a strategy.
    std::vector<std::size_t> leaf_lengths;
    //! Paths kept after each leaf, each at most list_size. Empty keeps list_size.
    std::vector<std::size_t> leaf_list_sizes;
    //! Eb/N0 in dB at which the paper's strategy counts queries.
    double tree_snr = 3;
    gr::gcd::crc_mode crc_mode = gr::gcd::crc_mode::select;
    //! Try SC first, and longer lists only where the CRC fails or a rival was close.
    bool adaptive = false;
    gr::gcd::precision precision = gr::gcd::precision::automatic;

    //! Compute a confidence per frame and an LLR per code bit. Needs true LLRs.
    bool soft_output = false;
    //! Frames of lower confidence are not ok. Above 0 it turns soft_output on.
    double min_confidence = 0;
    //! The bit, 1 or 0, that a positive soft value stands for, in input and output.
    int positive_means = 1;
    //! One of available_kernels(). Empty means default_kernels().
    std::string kernels;
    //! Frames that need more corrections are not ok, and their search is cut short.
    std::optional<std::size_t> max_corrected;
    /*!
     * Frames of less evidence, in bits, are not ok. The default suits the code and
     * changes no payload. A number also cuts the search short.
     */
    std::optional<double> min_evidence;
    //! "min_evidence=off".
    static constexpr double no_min_evidence = -std::numeric_limits<double>::infinity();
    //! Decode each frame also inverted, as a receiver with a 180 degree ambiguity needs.
    bool either_sign = false;

    /*!
     * Sets one option from text, such as ("list_size", "8"). Dashes in the name count as
     * underscores, and "default" restores the default. Throws std::invalid_argument.
     */
    void set(const std::string& name, const std::string& value);
    //! One option as text that set() reads.
    std::string get(const std::string& name) const;
    //! Sets those in "gcd,list_size=4". A first word without "=" is the algorithm.
    void update(const std::string& text);
    //! The defaults after update(text).
    static decoder_options parse(const std::string& text);
    //! The options that differ from the defaults, in the form that parse() reads.
    std::string to_string() const;
    //! Every name that set() takes.
    static std::vector<std::string> names();
    //! The same, with what a front end needs to offer them.
    static std::vector<option_description> describe();
};

} // namespace gr::gcd
