// SPDX-License-Identifier: GPL-3.0-or-later
#include <gnuradio/gcd/decoder.h>

#include "decoding/crc_witness.h"
#include "decoding/watchful_decoder.h"
#include "guessing/guessing_decoder.h"
#include "kernels/selection.h"
#include "nr/blind_dci.h"
#include "nr/mapped_code.h"
#include "nr/segmented_code.h"
#include "polar/polar_decoder.h"
#include "support/errors.h"

namespace gr::gcd {
namespace {

bool is_polar_algorithm(algorithm chosen)
{
    return chosen == algorithm::scl_gcd || chosen == algorithm::scl ||
           chosen == algorithm::sc;
}

decoder::sptr decoder_of_mother(const std::shared_ptr<const mother_code>& code,
                                const decoder_options& options)
{
    const bool on_tree = options.algorithm == algorithm::automatic ||
                         is_polar_algorithm(options.algorithm);
    decoder::sptr search =
        on_tree ? make_polar_decoder(code, options)
                : make_guessing_decoder(linear_code::equivalent_to(*code), options);
    const bool folds_crc =
        code->crc_length() > 0 && (!on_tree || options.crc_mode == crc_mode::fold);
    if (!folds_crc || options.min_confidence > 0) {
        return search;
    }
    decoder_options plain;
    plain.list_size = on_tree ? search->options().list_size : std::nullopt;
    plain.positive_means = options.positive_means;
    plain.kernels = options.kernels;
    return make_witnessed_decoder(*code, search, make_polar_decoder(code, plain));
}

decoder::sptr decoder_of(const code::sptr& code, const decoder_options& options)
{
    if (const auto linear = std::dynamic_pointer_cast<const linear_code>(code)) {
        if (is_polar_algorithm(options.algorithm)) {
            refuse(
                "{} needs a polar code, which {} is not; use auto, gcd, gnd, osd or esd",
                quote(options.to_string()),
                quote(code->spec()));
        }
        return make_guessing_decoder(linear, options);
    }
    if (const auto mother = std::dynamic_pointer_cast<const mother_code>(code)) {
        return decoder_of_mother(mother, options);
    }
    if (const auto mapped = std::dynamic_pointer_cast<const mapped_code>(code)) {
        return make_mapped_decoder(mapped, decoder_of(mapped->inner(), options));
    }
    if (const auto segmented =
            std::dynamic_pointer_cast<const nr::segmented_code>(code)) {
        decoder_options halves = options;
        halves.tolerated_loss /= 2;
        return nr::make_segmented_decoder(segmented,
                                          { decoder_of(segmented->blocks()[0], halves),
                                            decoder_of(segmented->blocks()[1], halves) });
    }
    if (const auto blind = std::dynamic_pointer_cast<const nr::blind_dci_code>(code)) {
        return nr::make_blind_dci_decoder(*blind, decoder_of(blind->open(), options));
    }
    refuse("a decoder needs a code from code::make(), from_parity_check() or "
           "from_generator()");
}

input_check check_for(const code::sptr& code, const decoder_options& options)
{
    decoder_options quick;
    quick.positive_means = options.positive_means;
    quick.kernels = options.kernels;
    if (!code->is_polar()) {
        quick.max_queries = 16;
    }
    return { code, options.positive_means, [=] { return decoder_of(code, quick); } };
}

std::string caveat_about(const code& code)
{
    const auto* const mapped = dynamic_cast<const mapped_code*>(&code);
    if (mapped == nullptr || mapped->is_one_to_one()) {
        return {};
    }
    return quote(code.spec()) + " is not one to one: different payloads are sent as the "
                                "same bits, so half the frames or more decode wrongly at "
                                "any SNR; send more bits, or fewer payload bits";
}

} // namespace

decoder::sptr decoder::make(const code::sptr& code, const decoder_options& options)
{
    // Fields that were assigned directly get the range checks of those set from text.
    decoder_options checked = decoder_options::parse(options.to_string());
    checked.kernels = kernels_named(options.kernels).name;
    checked.soft_output = checked.soft_output || checked.min_confidence > 0;
    const decoder::sptr search = decoder_of(code, checked);
    decoder_options in_force = search->options();
    in_force.tolerated_loss = checked.tolerated_loss; // of the frame, not of one block
    return make_watchful_decoder(
        search, in_force, check_for(code, checked), caveat_about(*code));
}

} // namespace gr::gcd
