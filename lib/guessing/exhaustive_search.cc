// SPDX-License-Identifier: GPL-3.0-or-later
#include "guessing/search.h"

namespace gr::gcd {
namespace {

//! Every codeword, in Gray-code order so that each costs one XOR.
class exhaustive_search : public search
{
public:
    explicit exhaustive_search(search_state& state)
        : d_state(state), d_generator(state.code->generator()), d_first(state.words)
    {
        // The first codeword tried wins all ties.
        for (std::size_t row = 0; row < d_generator.rows(); ++row) {
            if (get_bit(&tie_pattern, row)) {
                xor_words(d_first.data(), d_generator.row(row), d_first.size());
            }
        }
    }

    void run() override
    {
        const std::uint64_t codewords = std::uint64_t{ 1 } << d_generator.rows();
        d_errors = d_first;
        xor_words(d_errors.data(), d_state.frame->hard(), d_errors.size());
        for (;;) {
            const float weight = d_state.frame->weight_of_errors(d_errors.data());
            if (weight < d_state.list.bound()) {
                std::copy(d_errors.begin(), d_errors.end(), d_state.admit(weight));
            } else if (d_state.options.soft_output) {
                d_state.unlisted_mass.add(weight);
            }
            d_state.exact = ++d_state.queries == codewords;
            if (d_state.exact || d_state.stop.due(d_state.queries)) {
                return;
            }
            xor_words(d_errors.data(),
                      d_generator.row(__builtin_ctzll(d_state.queries)),
                      d_errors.size());
        }
    }

    std::vector<std::string> steps() const override { return { "try every codeword" }; }

private:
    search_state& d_state;
    gf2_matrix d_generator;
    std::vector<std::uint64_t> d_first;
    std::vector<std::uint64_t> d_errors;
};

} // namespace

std::unique_ptr<search> make_exhaustive_search(search_state& state)
{
    return std::make_unique<exhaustive_search>(state);
}

} // namespace gr::gcd
