// SPDX-License-Identifier: GPL-3.0-or-later
#include "core/guessing/search.h"

namespace gr::gcd {
namespace {

//! Every codeword, in Gray-code order so that each costs one XOR.
class exhaustive_search : public search
{
public:
    explicit exhaustive_search(search_state& state)
        : d_state(state),
          d_generator(state.code->generator()),
          d_first(state.words),
          d_errors(state.words)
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
        std::transform(d_first.begin(),
                       d_first.end(),
                       d_state.frame->hard(),
                       d_errors.begin(),
                       std::bit_xor<>());
        const auto soft_weight = d_state.kernels.frame->soft_weight;
        std::uint64_t* const errors = d_errors.data();
        const std::size_t words = d_errors.size();
        for (std::uint64_t tried = 1;; ++tried) {
            const float weight = soft_weight(d_state.weights, errors, d_state.n);
            if (weight < d_state.list.bound()) {
                std::uint64_t* const listed = d_state.admit(weight);
                xor_words(listed, errors, words);
            } else if (d_state.options.soft_output) {
                d_state.unlisted_mass.add(weight);
            }
            if (tried == codewords || d_state.stop.due(tried)) {
                d_state.queries = tried;
                d_state.exact = tried == codewords;
                return;
            }
            xor_words(errors, d_generator.row(__builtin_ctzll(tried)), words);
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
