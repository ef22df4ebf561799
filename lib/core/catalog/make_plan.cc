// SPDX-License-Identifier: GPL-3.0-or-later
#include "core/catalog/make_plan.h"

#include "core/decoding/pipeline.h"
#include "core/guessing/guessing_engine.h"
#include "core/polar/engines.h"
#include "core/sparse/belief_engine.h"
#include "core/support/errors.h"

#include <gnuradio/gcd/limits.h>

#include <utility>

namespace gr::gcd {
namespace {

using role = stage::role;
using frames = stage::frames;
using linear_cores = per_block<std::shared_ptr<const linear_code>>;

//! The lists that adaptive decoding and list_size=auto try before the full one. The
//! second settles most frames that miss the guard of SC, and saves a tenth of the time.
constexpr std::array<std::size_t, 2> trials{ 1, 4 };
//! The lists that list_size=auto goes on to. Each costs 4 to 7 times the one before.
constexpr std::array<std::pair<std::size_t, frames>, 2> rescues{
    { { 32, frames::not_noise }, { 128, frames::promising } }
};
constexpr std::size_t usual_list_under_outer_crc = 8;
//! Enough for a frame with a few errors, and soon over on noise.
constexpr std::uint64_t queries_of_a_trial = 16;

//! The defaults, for the same input.
decoder_options defaults_like(const decoder_options& options)
{
    decoder_options plain;
    plain.positive_means = options.positive_means;
    plain.kernels = options.kernels;
    return plain;
}

decoder_options with_list(decoder_options options, std::size_t size)
{
    options.list_size = size;
    return options;
}

//! The defaults for the same input, but with one plain list on a polar code.
decoder_options with_usual_list(const code& code, const decoder_options& options)
{
    const decoder_options plain = defaults_like(options);
    return code.is_polar() ? with_list(plain, usual_polar_list_size) : plain;
}

bool has_usual_tree(const decoder_options& options)
{
    return options.tree == tree_strategy::fast && options.leaf_lengths.empty() &&
           options.leaf_list_sizes.empty();
}

//! Whether the plan may choose the list, frame by frame.
bool leaves_list_open(const decoder_options& options)
{
    return !options.list_size && options.algorithm != algorithm::sc &&
           options.crc_mode == crc_mode::select && !options.soft_output &&
           has_usual_tree(options);
}

//! Whether the same list, unfolded, is the default one in all that matters.
bool is_plain_list(const decoder_options& options)
{
    return options.precision == precision::automatic && !options.soft_output &&
           has_usual_tree(options);
}

//! Each add_ method appends stages. The last search that is added gives the result.
class planner
{
public:
    planner(code::sptr code, const decoder_options& asked)
        : d_code(std::move(code)),
          d_asked(asked),
          d_plan{ d_code, flatten(d_code), asked },
          d_flat(d_plan.code),
          d_folding(judge::limits_replace_crc(asked) ? role::search : role::fold)
    {
    }

    plan build() &&
    {
        refuse_misfits();
        const bool folds = d_asked.crc_mode == crc_mode::fold;
        if (!d_code->is_polar() && folds) {
            add_folded_outer_crc(d_asked);
        } else if (!d_code->is_polar()) {
            add_linear_search(d_asked);
        } else if (!runs_polar_list()) {
            add_polar_as_matrix(d_asked);
        } else if (folds) {
            add_folded_list(d_asked);
        } else {
            add_polar_lists(role::search, frames::all, d_asked);
        }
        return std::move(d_plan);
    }

private:
    bool asks_for_polar_list() const
    {
        return d_asked.algorithm == algorithm::scl_gcd ||
               d_asked.algorithm == algorithm::scl || d_asked.algorithm == algorithm::sc;
    }

    bool runs_polar_list() const
    {
        return d_code->is_polar() &&
               (d_asked.algorithm == algorithm::automatic || asks_for_polar_list());
    }

    //! A frame is lost if any of its blocks is, so they share the tolerated loss.
    decoder_options for_one_block(decoder_options options) const
    {
        options.tolerated_loss /= static_cast<double>(d_flat.cores.size());
        return options;
    }

    void refuse_misfits() const
    {
        const bool is_genie = d_asked.algorithm == algorithm::genie;
        const bool folds = d_asked.crc_mode == crc_mode::fold;
        const bool picks_early = folds || d_asked.adaptive;
        if (is_genie && !d_flat.sent.keeps_order()) {
            refuse(
                "algorithm 'genie' needs a code that is sent as it is, which {} is not",
                quote(d_code->spec()));
        }
        if (d_flat.has_outer_crc() && (is_genie || (d_code->is_polar() && picks_early))) {
            refuse(
                "{} does not work with an outer CRC; a polar code's own crc= takes fold "
                "and adaptive",
                quote(d_asked.to_string()));
        }
        if (asks_for_polar_list() && !d_code->is_polar()) {
            refuse(
                "{} needs a polar code, which {} is not; use auto, gcd, gnd, osd or esd",
                quote(d_asked.to_string()),
                quote(d_code->spec()));
        }
        if (!runs_polar_list() && (!has_usual_tree(d_asked) || d_asked.adaptive ||
                                   (folds && !d_flat.has_outer_crc()))) {
            refuse("tree, leaf_list_sizes, crc_mode and adaptive need a polar code and "
                   "algorithm scl-gcd or scl; got {} for {}",
                   quote(d_asked.to_string()),
                   quote(d_code->spec()));
        }
        if (is_genie && d_asked.either_sign) {
            refuse("either_sign does not work with algorithm genie");
        }
        // The engine holds the list, and the outer CRC reads a copy of it.
        const std::size_t longest = limits::search_bytes * 8 / 2 / d_flat.core_length;
        if (d_flat.has_outer_crc() && d_asked.list_size > longest) {
            refuse("list_size is {} but under an outer CRC, words of {} bits allow at "
                   "most {}",
                   *d_asked.list_size,
                   d_flat.core_length,
                   longest);
        }
    }

    //! \p make gives the engine of a block, or null if the stage is not to be added.
    template <typename Make>
    bool add_stage(role does, frames runs_on, Make make)
    {
        stage added{ does, runs_on, {} };
        for (std::size_t index = 0; index < d_flat.cores.size(); ++index) {
            if (!added.engines.emplace_back(make(index))) {
                return false;
            }
        }
        if (does == role::fold && runs_on == frames::all) {
            d_plan.first_payload_stage = d_plan.stages.size();
        }
        d_plan.stages.push_back(added);
        return true;
    }

    //! The latest stage gives the lists, and its options are those that the user sees.
    void show_latest(const decoder_options& resolved)
    {
        d_plan.listing.engines = d_plan.stages.back().engines;
        d_plan.options = resolved;
    }

    void add_selection(const decoder_options& options)
    {
        // Soft output needs the rivals of a word that passes, too.
        add_stage(role::select,
                  options.soft_output ? frames::all : frames::failed,
                  [&](std::size_t index) {
                      return d_flat.has_outer_crc() ? d_plan.listing.engines[index]
                                                    : nullptr;
                  });
    }

    void
    add_guessing(role does, const linear_cores& cores, const decoder_options& options)
    {
        const decoder_options resolved = resolve_guessing_options(*cores[0], options);
        add_stage(does, frames::all, [&](std::size_t index) {
            return make_linear_engine(
                cores[index], for_one_block(resolved), d_plan.context->stop);
        });
        show_latest(resolved);
    }

    void add_linear_search(const decoder_options& options)
    {
        const auto core = std::static_pointer_cast<const linear_code>(d_flat.cores[0]);
        if (!d_flat.has_outer_crc()) {
            return add_guessing(role::search, { core }, options);
        }
        // Most frames need no list, and a search for one word ends far sooner.
        add_guessing(role::search, { core }, with_list(options, 1));
        const std::size_t size = options.list_size.value_or(usual_list_under_outer_crc);
        d_plan.options = resolve_guessing_options(*core, with_list(options, size));
        d_plan.listing.engines[0] =
            make_linear_engine(core, d_plan.options, d_plan.context->stop);
        add_selection(options);
    }

    void add_folded_outer_crc(const decoder_options& options)
    {
        if (d_folding == role::fold) {
            decoder_options unfolded = defaults_like(options);
            unfolded.max_queries =
                options.max_queries == 0U ? std::nullopt : options.max_queries;
            add_linear_search(unfolded);
        }
        add_guessing(d_folding, { fold_outer_crc(d_flat, *d_code) }, options);
    }

    void add_polar_as_matrix(const decoder_options& options)
    {
        linear_cores cores;
        for (const auto& core : d_flat.cores) {
            cores.push_back(
                linear_code::with_generator(linear_part_of(*core), core->spec()));
        }
        // The matrix folds the code's own CRC in. An outer one can still vouch.
        const role does =
            d_flat.crc_length > 0 && !d_flat.has_outer_crc() ? d_folding : role::search;
        if (does == role::fold) {
            add_polar_lists(role::search, frames::all, with_usual_list(*d_code, options));
        }
        add_guessing(does, cores, options);
        add_selection(options);
    }

    void add_polar_lists(role does, frames runs_on, const decoder_options& options)
    {
        const decoder_options resolved = resolve_polar_options(*d_flat.cores[0], options);
        const auto add_list = [&](std::size_t size, list_role place, frames due) {
            const decoder_options own = for_one_block(
                resolve_polar_options(*d_flat.cores[0], with_list(options, size)));
            return add_stage(does, due, [&](std::size_t index) {
                return make_list_engine(d_flat, index, own, place, *d_plan.context);
            });
        };
        const std::size_t full = *resolved.list_size;
        const bool is_auto = leaves_list_open(options) && d_flat.crc_length > 0;
        const bool grows = is_auto && !d_flat.has_outer_crc();
        // Whoever asks for floats wants the queries of every frame counted, in leaves().
        const bool has_trials =
            resolved.adaptive || (is_auto && options.precision == precision::automatic);
        for (const std::size_t size : trials) {
            if (has_trials && size < full && add_list(size, list_role::trial, runs_on)) {
                runs_on = frames::unsure;
            }
        }
        add_list(full, grows ? list_role::usual : list_role::last, runs_on);
        show_latest(resolved);
        add_selection(resolved);
        if (resolved.algorithm == algorithm::scl_gcd && !resolved.soft_output) {
            add_stage(role::search, frames::hard, [&](std::size_t index) {
                return make_hard_repair(d_flat, index);
            });
        }
        for (const auto& [size, due] : rescues) {
            if (grows) {
                add_list(size, list_role::rescue, due);
            }
        }
    }

    void add_folded_list(const decoder_options& options)
    {
        // Folding runs in floats, and is needless where the same list passes unfolded.
        const bool is_last_resort = d_folding == role::fold && is_plain_list(options);
        if (d_folding == role::fold) {
            decoder_options unfolded = is_last_resort ? options : defaults_like(options);
            unfolded.crc_mode = crc_mode::select;
            unfolded.list_size =
                resolve_polar_options(*d_flat.cores[0], options).list_size;
            add_polar_lists(role::search, frames::all, unfolded);
        }
        add_polar_lists(
            d_folding, is_last_resort ? frames::failed : frames::all, options);
    }

    const code::sptr d_code;
    const decoder_options d_asked;
    plan d_plan;
    flat_code& d_flat;
    const role d_folding; //!< of a search that satisfies the CRC by itself
};

} // namespace

plan make_plan(const code::sptr& code, const decoder_options& options)
{
    // Fields that were assigned directly get the range checks of those set from text.
    decoder_options checked = decoder_options::parse(options.to_string());
    checked.kernels = kernels_named(options.kernels).name;
    checked.soft_output = checked.soft_output || judge::needs_soft_output(checked);
    plan planned = planner(code, checked).build();
    if (checked.either_sign &&
        holds_every_complement(*code, *make_quick_decoder(code, checked))) {
        refuse("either_sign cannot work with {}, in which every inverted codeword is "
               "another; shorten it, add a CRC, or take the sign from a sync word",
               quote(code->spec()));
    }
    return planned;
}

decoder::sptr make_unwatched_decoder(const code::sptr& code,
                                     const decoder_options& options)
{
    return std::make_shared<pipeline>(make_plan(code, options));
}

decoder::sptr make_quick_decoder(const code::sptr& code, const decoder_options& options)
{
    decoder_options quick = with_usual_list(*code, options);
    quick.min_evidence = decoder_options::no_min_evidence;
    if (!code->is_polar()) {
        quick.max_queries = queries_of_a_trial;
    }
    return std::make_shared<pipeline>(planner(code, quick).build());
}

bool holds_every_complement(const code& code, decoder& quick)
{
    const std::vector<std::uint8_t> word = offset_of(code);
    std::vector<float> soft(code.n());
    std::transform(word.begin(), word.end(), soft.begin(), [&](int bit) {
        return bit == quick.options().positive_means ? -1.0F : 1.0F;
    });
    frame_status status;
    quick.decode(soft.data(), 1, { nullptr, nullptr, &status });
    return status.ok && status.corrected == 0;
}

} // namespace gr::gcd
