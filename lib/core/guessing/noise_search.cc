// SPDX-License-Identifier: GPL-3.0-or-later
#include "core/guessing/search.h"

namespace gr::gcd {
namespace {

//! Guessing noise decoding: whole error patterns, lightest first, until L are valid.
class noise_search : public search
{
public:
    explicit noise_search(search_state& state)
        : d_state(state), d_rules(state.options, queries_in_memory(state.basis))
    {
    }

    void run() override
    {
        start();
        const auto weight_of = [&](std::size_t rank) {
            return d_state.weights[d_state.order[rank]];
        };
        for (;;) {
            query();
            d_state.exact = d_state.list.size() == *d_state.options.list_size ||
                            !d_tree.advance(weight_of);
            if (d_state.exact ||
                d_rules.stops_before(
                    d_tree.current().weight, d_state.queries, no_bound) ||
                d_state.is_hopeless(d_tree.current().weight) ||
                d_state.stop.due(d_state.queries)) {
                break;
            }
            re_encode();
        }
        if (d_state.list.size() == 0) {
            d_state.fall_back();
        }
        if (d_state.options.soft_output) {
            d_state.add_untried(d_rules);
        }
    }

    std::vector<std::string> steps() const override
    {
        return { "guess whole error patterns, lightest first" };
    }

private:
    void start()
    {
        const received_frame& frame = *d_state.frame;
        d_state.sort_positions();
        d_tree.reset(0, std::min(frame.n(), pattern_tree::most_ranks));
        d_syndromes = d_state.basis.syndrome;
        d_rules.restart();
        for (std::size_t position = 0; d_rules.tracks_mass() && position < frame.n();
             ++position) {
            d_rules.add_guessed_position(frame.weights()[position]);
        }
    }

    void re_encode()
    {
        const std::size_t words = d_state.basis.words;
        d_syndromes.resize(d_tree.visited() * words);
        d_state.basis.add_column(&d_syndromes[d_syndromes.size() - words],
                                 &d_syndromes[d_tree.current().rest * words],
                                 d_state.order[d_tree.current().rank]);
    }

    void query()
    {
        const std::size_t words = d_state.basis.words;
        const float weight = d_tree.current().weight;
        ++d_state.queries;
        d_rules.count_guess(weight);
        if (is_zero(&d_syndromes[d_syndromes.size() - words], words)) {
            std::uint64_t* const errors = d_state.list.insert(weight);
            d_tree.for_each_rank(d_tree.visited() - 1, [&](std::size_t rank) {
                flip_bit(errors, d_state.order[rank]);
            });
        }
    }

    search_state& d_state;
    truncation d_rules;
    pattern_tree d_tree;
    std::vector<std::uint32_t> d_syndromes; //!< [visited pattern][word]
};

} // namespace

std::unique_ptr<search> make_noise_search(search_state& state)
{
    return std::make_unique<noise_search>(state);
}

} // namespace gr::gcd
