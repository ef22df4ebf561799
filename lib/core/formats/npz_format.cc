// SPDX-License-Identifier: GPL-3.0-or-later
#include "core/formats/compression.h"
#include "core/formats/number_array.h"

#include <algorithm>

// A zip archive of .npy files: named arrays from numpy.savez, or the parts of one sparse
// matrix from scipy.sparse.save_npz.
namespace gr::gcd {
namespace {

using archive = std::map<std::string, std::string>;

std::vector<double> part_of(const archive& members, const std::string& name)
{
    const auto found = members.find(name + ".npy");
    if (found == members.end()) {
        refuse("the sparse matrix lacks its {}", name);
    }
    return read_npy_list(found->second);
}

//! The row or column of each of \p count entries, from where each one's entries start.
std::vector<double> lines_of(const std::vector<double>& starts, std::size_t count)
{
    std::vector<double> lines;
    for (std::size_t line = 0; line + 1 < starts.size(); ++line) {
        const std::size_t end = index_below(starts[line + 1], count + 1);
        index_below(starts[line], end + 1);
        lines.resize(end, static_cast<double>(line));
    }
    return lines;
}

//! Three letters, as bytes or as UTF-32, after the header's line.
std::string layout_of(const archive& members)
{
    const std::string& npy = members.at("format.npy");
    std::string layout = npy.substr(npy.rfind('\n') + 1);
    layout.erase(std::remove(layout.begin(), layout.end(), '\0'), layout.end());
    return layout;
}

number_array read_sparse(const archive& members)
{
    const std::string layout = layout_of(members);
    const std::vector<double> values = part_of(members, "data");
    const std::vector<double> shape = part_of(members, "shape");
    std::vector<double> rows;
    std::vector<double> columns;
    if (layout == "coo") {
        rows = part_of(members, "row");
        columns = part_of(members, "col");
    } else if (layout == "csr" || layout == "csc") {
        (layout == "csr" ? rows : columns) =
            lines_of(part_of(members, "indptr"), values.size());
        (layout == "csr" ? columns : rows) = part_of(members, "indices");
    } else {
        refuse("SciPy's sparse layout {} is not read; save the matrix's .tocsr()",
               quote(layout));
    }
    if (shape.size() != 2 || rows.size() != values.size() ||
        columns.size() != values.size()) {
        refuse("the sparse matrix is damaged: its parts differ in length");
    }
    number_array array(index_below(shape[0], 1U << 30), index_below(shape[1], 1U << 30));
    for (std::size_t entry = 0; entry < values.size(); ++entry) {
        array.add(rows[entry], columns[entry], values[entry]);
    }
    return array;
}

} // namespace

number_array read_npz(std::string_view bytes, const std::string& name)
{
    const archive members = read_zip(bytes);
    if (members.count("format.npy") != 0 && members.count("shape.npy") != 0) {
        return read_sparse(members);
    }
    std::vector<std::string> names;
    std::vector<std::string_view> arrays;
    for (const auto& [member, content] : members) {
        if (!looks_like_npy(content)) {
            refuse_unknown_format();
        }
        if (holds_numbers(content)) {
            names.push_back(member.substr(0, member.rfind('.')));
            arrays.emplace_back(content);
        }
    }
    return read_npy(arrays[choose_array(names, name)]);
}

} // namespace gr::gcd
