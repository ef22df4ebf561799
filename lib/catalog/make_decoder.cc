// SPDX-License-Identifier: GPL-3.0-or-later
#include <gnuradio/gcd/decoder.h>

#include "codes/operations.h"
#include "decoding/crc_witness.h"
#include "decoding/derived_decoder.h"
#include "decoding/either_sign_decoder.h"
#include "decoding/joined_decoder.h"
#include "decoding/outer_crc_decoder.h"
#include "decoding/watchful_decoder.h"
#include "guessing/guessing_decoder.h"
#include "guessing/truncation.h"
#include "kernels/selection.h"
#include "nr/blind_dci.h"
#include "polar/polar_decoder.h"
#include "support/errors.h"

namespace gr::gcd {
namespace {

using positions = std::vector<std::uint32_t>;

//! \p known are the code's positions that a derived code does not send.
decoder::sptr decoder_of(const code::sptr& code,
                         const decoder_options& options,
                         const positions& known = {});

bool is_polar_algorithm(algorithm chosen)
{
    return chosen == algorithm::scl_gcd || chosen == algorithm::scl ||
           chosen == algorithm::sc;
}

//! The defaults, for the same input.
decoder_options plain_like(const decoder_options& options)
{
    decoder_options plain;
    plain.positive_means = options.positive_means;
    plain.kernels = options.kernels;
    return plain;
}

//! Something else must tell whether a search that obeys the CRC has found a frame.
decoder::sptr with_witness(const code::sptr& code,
                           decoder::sptr folded,
                           std::optional<std::size_t> list_size)
{
    const decoder_options& options = folded->options();
    if (options.min_confidence > 0 || options.min_evidence) {
        return folded;
    }
    decoder_options plain = plain_like(options);
    plain.list_size = list_size;
    return make_witnessed_decoder(*code, std::move(folded), decoder_of(code, plain));
}

//! Whether a folded search differs from the default one in nothing else that matters.
bool is_plain_list(const decoder_options& options)
{
    return options.precision == precision::automatic &&
           options.tree == tree_strategy::fast && options.leaf_lengths.empty() &&
           options.leaf_list_sizes.empty() && !options.soft_output &&
           !options.min_evidence && !options.max_queries && !has_soft_truncation(options);
}

decoder::sptr decoder_of_mother(const std::shared_ptr<mother_code>& code,
                                const decoder_options& options,
                                const positions& known)
{
    if (options.algorithm == algorithm::automatic ||
        is_polar_algorithm(options.algorithm)) {
        decoder::sptr search = make_polar_decoder(code, options, known);
        if (options.crc_mode != crc_mode::fold) {
            return search;
        }
        decoder_options unfolded = options;
        unfolded.crc_mode = crc_mode::select;
        return is_plain_list(options)
                   ? make_witness_first_decoder(
                         *code, search, make_polar_decoder(code, unfolded, known))
                   : with_witness(code, search, search->options().list_size);
    }
    const decoder::sptr search = decoder_of(operations::as_matrix_code(*code), options);
    return code->crc_length() > 0 ? with_witness(code, search, std::nullopt) : search;
}

decoder::sptr decoder_of_outer_crc(const std::shared_ptr<outer_crc_code>& code,
                                   decoder_options options)
{
    if (options.algorithm == algorithm::genie ||
        (code->is_polar() && (options.crc_mode == crc_mode::fold || options.adaptive))) {
        refuse("{} does not work with an outer CRC; a polar code's own crc= takes fold "
               "and adaptive",
               quote(options.to_string()));
    }
    if (options.crc_mode == crc_mode::fold) {
        options.crc_mode = crc_mode::select;
        return with_witness(
            code, decoder_of(operations::as_matrix_code(*code), options), std::nullopt);
    }
    if (options.min_evidence) {
        *options.min_evidence -= static_cast<double>(code->inner()->k() - code->k());
    }
    // The best word may exceed it where the right one does not.
    options.max_corrected.reset();
    if (code->is_polar()) {
        const decoder::sptr both = decoder_of(code->inner(), options);
        return make_outer_crc_decoder(code, both, both);
    }
    // Most frames need no list, and a search for one word ends far sooner.
    decoder_options listing = options;
    listing.list_size = options.list_size.value_or(8);
    options.list_size = 1;
    return make_outer_crc_decoder(
        code, decoder_of(code->inner(), options), decoder_of(code->inner(), listing));
}

decoder::sptr
decoder_of(const code::sptr& code, const decoder_options& options, const positions& known)
{
    if (const auto linear = std::dynamic_pointer_cast<linear_code>(code)) {
        if (is_polar_algorithm(options.algorithm)) {
            refuse(
                "{} needs a polar code, which {} is not; use auto, gcd, gnd, osd or esd",
                quote(options.to_string()),
                quote(code->spec()));
        }
        return make_guessing_decoder(linear, options);
    }
    if (const auto mother = std::dynamic_pointer_cast<mother_code>(code)) {
        return decoder_of_mother(mother, options, known);
    }
    if (const auto derived = std::dynamic_pointer_cast<derived_code>(code)) {
        return make_derived_decoder(derived,
                                    decoder_of(derived->inner(),
                                               inner_options(*derived, options),
                                               derived->map().known));
    }
    if (const auto checked = std::dynamic_pointer_cast<outer_crc_code>(code)) {
        return decoder_of_outer_crc(checked, options);
    }
    if (const auto joined = std::dynamic_pointer_cast<joined_code>(code)) {
        return make_joined_decoder(
            joined,
            { decoder_of(joined->blocks()[0], block_options(options)),
              decoder_of(joined->blocks()[1], block_options(options)) });
    }
    if (const auto blind = std::dynamic_pointer_cast<nr::blind_dci_code>(code)) {
        return nr::make_blind_dci_decoder(*blind, decoder_of(blind->open(), options));
    }
    refuse("a decoder needs a code from code::make(), from_parity_check() or "
           "from_generator()");
}

input_check check_for(const code::sptr& code, const decoder_options& options)
{
    decoder_options quick = plain_like(options);
    if (!code->is_polar()) {
        quick.max_queries = 16;
    }
    return { code, options.positive_means, [=] { return decoder_of(code, quick); } };
}

std::string caveat_about(const code& code)
{
    return operations::is_one_to_one(code)
               ? ""
               : format("{} is not one to one: different payloads are sent as the same "
                        "bits, so half the frames or more decode wrongly at any SNR; "
                        "send more bits, or fewer payload bits",
                        quote(code.spec()));
}

} // namespace

decoder::sptr decoder::make(const code::sptr& code, const decoder_options& options)
{
    // Fields that were assigned directly get the range checks of those set from text.
    decoder_options checked = decoder_options::parse(options.to_string());
    checked.kernels = kernels_named(options.kernels).name;
    checked.soft_output = checked.soft_output || checked.min_confidence > 0;
    const decoder::sptr search = decoder_of(code, checked);

    // The innermost search has filled in its defaults, but has these in its own terms.
    decoder_options in_force = search->options();
    in_force.tolerated_loss = checked.tolerated_loss;
    in_force.crc_mode = checked.crc_mode;
    in_force.max_corrected = checked.max_corrected;
    in_force.min_evidence = checked.min_evidence;
    in_force.either_sign = checked.either_sign;
    return make_watchful_decoder(
        *code,
        checked.either_sign ? make_either_sign_decoder(*code, search) : search,
        in_force,
        check_for(code, checked),
        caveat_about(*code));
}

} // namespace gr::gcd
