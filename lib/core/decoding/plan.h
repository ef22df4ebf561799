// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "core/codes/flat_code.h"
#include "core/decoding/engine.h"

namespace gr::gcd {

//! One pass over some of the frames, with an engine for each block.
struct stage {
    enum class role {
        search, //!< the engine's word takes the place of any found before
        select, //!< the outer CRC picks from the engine's list
        fold,   //!< as search, but among words that pass the CRC: see class witness
    };
    enum class frames {
        all,
        failed,
        hard,
        unsure,    //!< failed, or passed with too small a lead
        not_noise, //!< unsure, and unlike most noise
        promising, //!< unsure, and with evidence that noise seldom has
    };

    role does;
    frames runs_on;
    per_block<engine::sptr> engines;
};

//! All that a decoder will do, as data. catalog/make_plan.h compiles it.
struct plan {
    gcd::code::sptr whole;
    flat_code code;
    decoder_options options; //!< with the defaults filled in
    std::vector<stage> stages{};
    //! The stages before this one bear on the status alone, and else are skipped.
    std::size_t first_payload_stage = 0;
    //! If not, a status has NaN for its evidence, and takes less time.
    bool weighs_evidence = true;
    stage listing{ stage::role::select, stage::frames::all, {} }; //!< for decode_list()
    std::shared_ptr<engine_context> context = std::make_shared<engine_context>();
};

//! A line for each step of a frame's way, for people to read.
std::vector<std::string> describe(const plan& planned);

} // namespace gr::gcd
