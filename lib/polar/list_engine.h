// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "decoding/engine.h"
#include "polar/mother_code.h"
#include "polar/pruned_tree.h"

namespace gr::gcd {

//! What the lists of one decoder share, whatever their size.
struct polar_block {
    polar_block(std::shared_ptr<const mother_code> mother,
                const decoder_options& resolved,
                std::vector<std::uint32_t> shortened);

    std::shared_ptr<const mother_code> code;
    pruned_tree tree;
    std::vector<std::uint32_t>
        known; //!< positions that arrive as certainties in every frame
};

//! What becomes of a result on 16-bit lanes that rounding may have decided.
enum class close_calls {
    stand,   //!< for a short list that a longer one backs up
    rescale, //!< the frame goes through the lanes again, in finer steps
};

//! For algorithm scl-gcd, scl or sc. \p stop must outlive the engine.
engine::sptr make_list_engine(polar_block block,
                              const decoder_options& resolved,
                              close_calls close,
                              const stop_check& stop);

} // namespace gr::gcd
