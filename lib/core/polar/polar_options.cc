// SPDX-License-Identifier: GPL-3.0-or-later
#include "core/polar/engines.h"

#include "core/support/errors.h"

#include <gnuradio/gcd/limits.h>

#include <algorithm>

namespace gr::gcd {

decoder_options resolve_polar_options(const code& code, decoder_options options)
{
    const std::string asked = quote(options.to_string());
    if (options.algorithm == algorithm::automatic) {
        options.algorithm = algorithm::scl_gcd;
    }
    const std::vector<std::size_t>& sizes = options.leaf_list_sizes;
    const std::size_t usual =
        options.algorithm == algorithm::sc ? 1 : usual_polar_list_size;
    const std::size_t list_size = options.list_size.value_or(
        sizes.empty() ? usual : *std::max_element(sizes.begin(), sizes.end()));
    const std::size_t longest =
        options.algorithm == algorithm::sc ? 1 : limits::polar_list_size;
    if (list_size > longest) {
        refuse("list_size is {} but must be {}",
               list_size,
               longest == 1
                   ? "1 for algorithm sc"
                   : fmt::format("from 1 to {} for polar list decoding", longest));
    }
    if (options.parallel_bits.value_or(0) != 0) {
        refuse("parallel_bits is {} but must be 0 for polar list decoding, whose lanes "
               "are the paths",
               *options.parallel_bits);
    }
    if (options.algorithm != algorithm::scl_gcd &&
        (options.tree != tree_strategy::fast || !options.leaf_lengths.empty())) {
        refuse("{} asks for a tree, which only algorithm scl-gcd prunes", asked);
    }
    if (options.adaptive &&
        (code.crc_length() == 0 || options.crc_mode == crc_mode::fold ||
         options.soft_output || !sizes.empty())) {
        refuse("adaptive needs a code with a CRC, crc_mode=select, no soft output and no "
               "leaf_list_sizes; got {} for {}",
               asked,
               quote(code.spec()));
    }
    if (options.crc_mode == crc_mode::fold && code.crc_length() == 0) {
        refuse("crc_mode is 'fold' but {} has no CRC; add one, or use select",
               quote(code.spec()));
    }
    options.list_size = list_size;
    // The paper's limit, raised where one path may have to fill a long list: under two
    // parity checks, only every fourth guess or so is a good one.
    options.max_queries =
        options.max_queries.value_or(std::max<std::size_t>(100, 12 * list_size));
    return options;
}

} // namespace gr::gcd
