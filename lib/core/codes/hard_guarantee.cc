// SPDX-License-Identifier: GPL-3.0-or-later
#include "core/codes/hard_guarantee.h"

#include <gnuradio/gcd/code_info.h>
#include <gnuradio/gcd/limits.h>

#include <algorithm>
#include <cmath>
#include <utility>

namespace gr::gcd {
namespace {

constexpr std::size_t most_checks_worked_out = 32;
//! So few codewords are listed in 50 ms, and they may correct billions of patterns.
constexpr std::size_t most_bits_listed = 24;

std::size_t count_punctured(const flat_code& flat)
{
    std::vector<bool> is_punctured(flat.core_length, true);
    for (std::size_t bit = 0; bit < flat.sent.sent_length(); ++bit) {
        is_punctured[flat.sent.source_of(bit)] = false;
    }
    for (const auto& each : flat.known) {
        is_punctured[each.first] = false;
    }
    return std::count(is_punctured.begin(), is_punctured.end(), true);
}

std::size_t promised_distance(const flat_code& flat)
{
    std::size_t distance = SIZE_MAX;
    for (const auto& core : flat.cores) {
        distance = std::min(distance, core->promised_distance());
    }
    return distance - std::min(distance, count_punctured(flat));
}

//! Of the code as it is sent or, if that is too long, of a core that is no better.
std::optional<gf2_matrix> checks_of(const code& whole, const flat_code& flat)
{
    if (whole.n() <= limits::linear_length) {
        return span_of(whole)->parity_check().rows;
    }
    const auto* const core = dynamic_cast<const linear_code*>(flat.cores[0].get());
    if (core == nullptr || count_punctured(flat) > 0) {
        return std::nullopt;
    }
    return core->parity_check().rows;
}

//! Looks for two patterns with one syndrome, in a slice of the syndromes at a time.
class collision_search
{
public:
    explicit collision_search(const gf2_matrix& checks)
        : d_columns(checks.columns()),
          d_slice_bits(std::min(checks.rows(), most_slice_bits)),
          d_slices(1U << (checks.rows() - d_slice_bits))
    {
        for (std::size_t row = 0; row < checks.rows(); ++row) {
            for_each_one(checks.row(row), checks.row_words(), [&](std::size_t position) {
                d_columns[position] |= 1U << row;
            });
        }
        std::sort(d_columns.begin(), d_columns.end());
        for (std::uint32_t slice = 0; slice < d_slices; ++slice) {
            d_starts.push_back(std::lower_bound(d_columns.begin(),
                                                d_columns.end(),
                                                slice << d_slice_bits) -
                               d_columns.begin());
        }
        d_starts.push_back(d_columns.size());
    }

    bool finds_one(std::size_t errors)
    {
        for (d_slice = 0; d_slice < d_slices; ++d_slice) {
            d_is_taken.assign(std::size_t{ 1 } << d_slice_bits, false);
            if (collides(0, 0, errors)) {
                return true;
            }
        }
        return false;
    }

private:
    //! A bit for each syndrome of a slice then takes 8 MiB.
    static constexpr std::size_t most_slice_bits = 26;

    //! Enters a pattern, and all that add up to \p more positions from \p first on.
    bool collides(std::uint32_t syndrome, std::size_t first, std::size_t more)
    {
        const std::uint32_t off_slice = (syndrome >> d_slice_bits) ^ d_slice;
        if (off_slice == 0) {
            auto is_taken = d_is_taken[syndrome ^ (d_slice << d_slice_bits)];
            if (is_taken) {
                return true;
            }
            is_taken = true;
        }
        // The last position must lead into the slice, and such columns stand together.
        const std::size_t from = more > 1 ? first : std::max(first, d_starts[off_slice]);
        const std::size_t to = more > 1 ? d_columns.size() : d_starts[off_slice + 1];
        for (std::size_t at = from; more > 0 && at < to; ++at) {
            if (collides(syndrome ^ d_columns[at], at + 1, more - 1)) {
                return true;
            }
        }
        return false;
    }

    std::vector<std::uint32_t> d_columns; //!< ascending
    std::size_t d_slice_bits;
    std::uint32_t d_slices;
    std::vector<std::size_t> d_starts; //!< of each slice's columns, and of the next
    std::uint32_t d_slice = 0;
    std::vector<bool> d_is_taken;
};

//! By the Hamming bound: whether the patterns are no more than the syndromes.
bool may_correct(std::size_t errors, std::size_t n, std::size_t checks)
{
    double of_weight = 1;
    double spare = std::exp2(checks) - 1;
    for (std::size_t weight = 1; weight <= errors && spare >= 0; ++weight) {
        of_weight =
            of_weight * static_cast<double>(n + 1 - weight) / static_cast<double>(weight);
        spare -= of_weight;
    }
    return spare >= 0;
}

} // namespace

hard_guarantee::hard_guarantee(code::sptr whole, const flat_code& flat)
    : d_whole(std::move(whole)), d_flat(flat)
{
}

bool hard_guarantee::covers(std::size_t errors, std::size_t erasures)
{
    if (!d_promised_distance) {
        d_promised_distance = promised_distance(d_flat);
    }
    if (2 * errors + erasures < *d_promised_distance) {
        return true;
    }
    const auto [known, is_new] = d_corrects.emplace(errors + (erasures + 1) / 2, false);
    if (is_new) {
        known->second = corrects(known->first);
    }
    return known->second;
}

bool hard_guarantee::corrects(std::size_t errors) const
{
    const std::size_t check_bits = d_whole->n() - d_whole->k();
    // With an unknown RNTI there are codewords that the encoder does not show.
    if (check_bits > most_checks_worked_out || d_flat.dimension != d_whole->k() ||
        !d_flat.is_one_to_one || !may_correct(errors, d_whole->n(), check_bits)) {
        return false;
    }
    if (d_whole->k() <= most_bits_listed) {
        return minimum_distance(*d_whole) > 2 * errors;
    }
    const std::optional<gf2_matrix> checks = checks_of(*d_whole, d_flat);
    return checks && checks->rows() <= check_bits &&
           !collision_search(*checks).finds_one(errors);
}

} // namespace gr::gcd
