// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "core/decoding/frame_mapper.h"
#include "core/decoding/soft_output.h"

namespace gr::gcd {

//! The list of a whole frame, made of its blocks' lists and checked by the outer CRC.
class frame_list
{
public:
    //! All arguments must outlive this.
    frame_list(const flat_code& code,
               const decoder_options& options,
               frame_mapper& mapper);

    //! \p out starts at the frame's first entry.
    void write(frame_job& listed, const list_output& out);
    /*!
     * If the best words fail, puts the lightest that pass in their place. Soft output,
     * which the engines computed for the cores alone, then counts the outer CRC too.
     */
    void select(frame_job& listed, wanted parts);

private:
    struct entry {
        float weight;
        bool passes_own_crc;
        block_words words;
    };

    void merge(frame_job& listed);
    bool passes(const entry& listed);
    void weigh(frame_job& listed, double unlisted_cost, wanted parts);

    const flat_code& d_code;
    const decoder_options& d_options;
    frame_mapper& d_mapper;
    std::vector<entry> d_entries; //!< lightest first
    posteriors d_posteriors;
};

} // namespace gr::gcd
