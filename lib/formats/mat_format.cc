// SPDX-License-Identifier: GPL-3.0-or-later
#include "formats/matrix_formats.h"

#ifdef GCD_HAVE_MATIO
#include <boost/algorithm/string/join.hpp>
#include <boost/algorithm/string/predicate.hpp>
#include <matio.h>

#include <algorithm>
#include <cstring>
#include <memory>
#endif

namespace gr::gcd {

bool looks_like_mat(std::string_view bytes)
{
    // A text file's title may begin with "MATLAB" too, but it holds no zero byte.
    return bytes.substr(0, 7) == "MATLAB " &&
           (bytes.find("MAT-file") < 20 || bytes.find('\0') != std::string_view::npos);
}

#ifndef GCD_HAVE_MATIO

number_array read_mat(const std::string& /*path*/,
                      std::string_view /*bytes*/,
                      const std::string& /*name*/)
{
    refuse("reading MATLAB files needs libmatio, which this build lacks");
}

#else

namespace {

using variable = std::unique_ptr<matvar_t, decltype(&Mat_VarFree)>;

//! libmatio reports damage to a log function, and may carry on with what it has.
thread_local std::string complaint;

//! The message is const from libmatio 1.5.27 on.
template <typename Character>
void note_complaint(int level, Character* message)
{
    if (level <= MATIO_LOG_LEVEL_CRITICAL && complaint.empty()) {
        complaint = message;
    }
}

//! A version 5 file is a chain of tagged elements that must end where the file does.
void check_complete(std::string_view bytes)
{
    constexpr std::size_t header = 128;
    if (bytes.size() >= header && bytes.substr(0, 10) != "MATLAB 5.0") {
        return;
    }
    std::size_t at = header;
    while (at + 8 <= bytes.size()) {
        std::uint32_t length = 0;
        std::memcpy(&length, bytes.data() + at + 4, sizeof length);
        at += std::size_t{ 8 } + (bytes[126] == 'M' ? __builtin_bswap32(length) : length);
    }
    if (at != bytes.size()) {
        refuse("the MATLAB file is cut short: it ends at byte {}, inside a variable",
               bytes.size());
    }
}

std::string choose_variable(mat_t* file, const std::string& wanted)
{
    std::vector<std::string> arrays;
    while (const variable info{ Mat_VarReadNextInfo(file), Mat_VarFree }) {
        if (info->name != nullptr && info->rank == 2 &&
            info->class_type >= MAT_C_SPARSE && info->class_type <= MAT_C_UINT64 &&
            (info->dims[0] > 1 || info->dims[1] > 1)) {
            arrays.emplace_back(info->name);
        }
    }
    for (const std::string& name : arrays) {
        if (boost::iequals(name, wanted)) {
            return name;
        }
    }
    // Taking a G for an H would silently give the dual code.
    if (arrays.size() != 1 || boost::iequals(arrays[0], "G") ||
        boost::iequals(arrays[0], "H")) {
        refuse("expected a variable named {} but the arrays are {}",
               wanted,
               quote(boost::join(arrays, ", ")));
    }
    return arrays[0];
}

float element(const void* data, matio_types type, std::size_t index)
{
    const auto as = [&](auto zero) {
        return static_cast<float>(static_cast<const decltype(zero)*>(data)[index]);
    };
    switch (type) {
    case MAT_T_DOUBLE:
        return as(double{});
    case MAT_T_SINGLE:
        return as(float{});
    case MAT_T_INT8:
        return as(std::int8_t{});
    case MAT_T_UINT8:
        return as(std::uint8_t{});
    case MAT_T_INT16:
        return as(std::int16_t{});
    case MAT_T_UINT16:
        return as(std::uint16_t{});
    case MAT_T_INT32:
        return as(std::int32_t{});
    case MAT_T_UINT32:
        return as(std::uint32_t{});
    case MAT_T_INT64:
        return as(std::int64_t{});
    case MAT_T_UINT64:
        return as(std::uint64_t{});
    default:
        refuse("the variable does not hold numbers");
    }
}

void copy_sparse(number_array& array, const matvar_t& from)
{
    const auto& sparse = *static_cast<const mat_sparse_t*>(from.data);
    // Older versions of libmatio give signed indices.
    const auto index = [](auto value) { return static_cast<std::size_t>(value); };
    for (std::size_t column = 0; column < array.columns; ++column) {
        if (column + 1 >= index(sparse.njc) ||
            index(sparse.jc[column + 1]) > index(std::min(sparse.nir, sparse.ndata))) {
            refuse("column {} of the sparse matrix is damaged", column + 1);
        }
        for (std::size_t at = sparse.jc[column]; at < index(sparse.jc[column + 1]);
             ++at) {
            if (index(sparse.ir[at]) >= array.rows) {
                refuse("column {} of the sparse matrix lists a row past its last",
                       column + 1);
            }
            array.values[sparse.ir[at] * array.columns + column] =
                element(sparse.data, from.data_type, at);
        }
    }
}

} // namespace

number_array
read_mat(const std::string& path, std::string_view bytes, const std::string& name)
{
    check_complete(bytes);
    complaint.clear();
    [[maybe_unused]] static const int logging = Mat_LogInitFunc("gr-gcd", note_complaint);
    const std::unique_ptr<mat_t, decltype(&Mat_Close)> file(
        Mat_Open(path.c_str(), MAT_ACC_RDONLY), Mat_Close);
    if (!file) {
        refuse("libmatio cannot open it as a MATLAB file");
    }
    const std::string chosen = choose_variable(file.get(), name);
    const variable found(Mat_VarReadInfo(file.get(), chosen.c_str()), Mat_VarFree);
    if (!found || found->rank != 2 || found->isComplex != 0) {
        refuse("expected {} to be a real matrix", quote(chosen));
    }
    number_array array(found->dims[0], found->dims[1]);
    if (Mat_VarReadDataAll(file.get(), found.get()) != 0 || found->data == nullptr ||
        !complaint.empty()) {
        refuse("the variable {} is damaged: {}", quote(chosen), quote(complaint));
    }
    if (found->class_type == MAT_C_SPARSE) {
        copy_sparse(array, *found);
        return array;
    }
    for (std::size_t entry = 0; entry < array.values.size(); ++entry) {
        array.values[entry % array.rows * array.columns + entry / array.rows] =
            element(found->data, found->data_type, entry);
    }
    return array;
}

#endif

} // namespace gr::gcd
