#include "experiments/report/latex.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <map>
#include <span>

#include "core/model/names.hpp"

namespace nowait {
namespace {

/// Widths are in characters of \footnotesize, each taken as 0.52 em. A table may be somewhat wider than the
/// text, and is then scaled down.
constexpr std::size_t page_characters = 122;
constexpr std::size_t column_characters = 38;
constexpr std::size_t gap_characters = 2;
constexpr std::size_t page_lines = 44;

std::string ascii_latex(char c) {
    static const std::map<char, std::string_view> commands{
        {'\\', "\\textbackslash{}"}, {'~', "\\textasciitilde{}"}, {'^', "\\textasciicircum{}"},
        {'<', "\\textless{}"},       {'>', "\\textgreater{}"},    {'|', "\\textbar{}"},
        {'"', "\\texttt{\\char34}"}, {'`', "\\texttt{\\char18}"}, {'_', "\\texttt{\\char95}"},
        {'$', "\\texttt{\\char36}"}};
    if (const auto found = commands.find(c); found != commands.end()) {
        return std::string(found->second);
    }
    if (std::string_view("#%&{}").find(c) != std::string_view::npos) {
        return {'\\', c};
    }
    // Braces keep two of these from becoming one sign, and the others from reading as an argument of \\.
    return std::string_view("-'[*").find(c) != std::string_view::npos ? std::string{'{', c, '}'}
                                                                      : std::string{c};
}

/// pdfLaTeX stops at most letters outside Western Europe, so it is given their numbers. XeLaTeX and LuaLaTeX
/// are given the letters.
std::string unicode_latex(std::string_view bytes) {
    std::uint32_t code = static_cast<unsigned char>(bytes.front()) & (0xFFU >> (bytes.size() + 1));
    for (const char c : bytes.substr(1)) {
        code = code << 6U | (static_cast<unsigned char>(c) & 0x3FU);
    }
    const bool is_western =
        code >= U'À' && code <= U'ÿ' && std::u32string_view(U"ÐðÞþ").find(code) == std::u32string_view::npos;
    return is_western ? std::string(bytes)
                      : fmt::format(R"(\ifdefined\Umathchar {}\else(U+{:04X})\fi{{}})", bytes, code);
}

/// In a column that wraps, a line may also end inside a path or a name.
std::string text_latex(std::string_view cell, bool wraps) {
    const std::string text = printable(cell);
    std::string latex;
    std::size_t unbroken = 0;
    for (std::size_t at = 0, end = 0; at < text.size(); at = end) {
        for (end = at + 1; end < text.size() && end < at + 4 && (text[end] & 0xC0) == 0x80;) {
            ++end;
        }
        const char c = text[at];
        const bool is_ascii = (c & 0x80) == 0;
        latex += is_ascii ? ascii_latex(c) : unicode_latex(std::string_view(text).substr(at, end - at));
        unbroken = c == ' ' ? 0 : unbroken + 1;
        if (wraps && (c == '/' || c == '_' || !is_ascii || (c == '-' && unbroken > 2) ||
                      unbroken >= column_characters / 2)) {
            latex += "\\hspace{0pt}";
            unbroken = 0;
        }
    }
    return latex;
}

/// As pdfLaTeX shows it.
std::size_t shown_length(std::string_view text) {
    std::size_t length = 0;
    for (const char c : text) {
        const auto byte = static_cast<unsigned char>(c);
        length += byte > 0xC3 ? 10 : (byte & 0xC0U) == 0x80 ? 0 : 1;
    }
    return length;
}

struct LatexColumn {
    std::size_t index = 0;
    std::size_t width = 0;
    bool is_numeric = true;
    bool wraps = false;
};

LatexColumn column_of(const Table& table, std::size_t index) {
    LatexColumn column{index};
    for (const std::vector<std::string>& row : table.rows) {
        const std::string& cell = row[index];
        column.width = std::max(column.width, shown_length(cell));
        column.is_numeric = column.is_numeric && (cell == "-" || cell.find_first_of("0123456789") == 0);
    }
    // A heading of several words takes several lines rather than more room.
    const std::string& heading = table.header[index];
    for (std::size_t begin = 0, end = 0; begin < heading.size(); begin = end + 1) {
        end = std::min(heading.find(' ', begin), heading.size());
        column.width = std::max(column.width, shown_length(heading.substr(begin, end - begin)) + 1);
    }
    column.wraps = column.width > column_characters;
    column.width = std::min(column.width, column_characters);
    return column;
}

std::string paragraph(const std::string& text, const LatexColumn& column, char anchor) {
    return fmt::format(R"(\parbox[{}]{{{:.1f}em}}{{\ragged{}\strut {}\strut}})", anchor,
                       0.52 * static_cast<double>(column.width), column.is_numeric ? "left" : "right",
                       text_latex(text, column.wraps));
}

std::string row_latex(const std::vector<std::string>& row, std::span<const LatexColumn> columns,
                      char anchor) {
    std::vector<std::string> cells;
    for (const LatexColumn& column : columns) {
        const std::string& cell = row[column.index];
        cells.push_back(shown_length(cell) > column.width ? paragraph(cell, column, anchor)
                                                          : text_latex(cell, false));
    }
    return fmt::format("{} \\\\\n", fmt::join(cells, " & "));
}

std::string tabulars(const Table& table, std::span<const LatexColumn> columns) {
    std::string head = R"(\setbox0=\hbox{\begin{tabular}{@{})";
    for (const LatexColumn& column : columns) {
        head += column.is_numeric ? 'r' : 'l';
    }
    head += "@{}}\n\\hline\n" + row_latex(table.header, columns, 'b') + "\\hline\n";
    const std::string foot = R"(\hline
\end{tabular}}
\noindent\ifdim\wd0>\linewidth\ifdefined\resizebox\resizebox{\linewidth}{!}{\copy0}\else\box0\fi\else\box0\fi\par\medskip
)";
    std::string latex = head;
    std::size_t lines = 0;
    for (const std::vector<std::string>& row : table.rows) {
        if (lines >= page_lines) {
            latex += foot + head;
            lines = 0;
        }
        latex += row_latex(row, columns, 't');
        std::size_t further_lines = 0;
        for (const LatexColumn& column : columns) {
            further_lines = std::max(further_lines, shown_length(row[column.index]) / (column.width + 1));
        }
        lines += 1 + further_lines;
    }
    return latex + foot;
}

}  // namespace

std::string table_latex(const Table& table) {
    std::string latex =
        fmt::format("% {}\n% {}\n\\begingroup\\footnotesize\\setlength{{\\tabcolsep}}{{0.5em}}\n",
                    printable(table.title), printable(table.note));
    std::vector<LatexColumn> columns{column_of(table, 0)};
    std::size_t width = columns.front().width;
    for (std::size_t index = 1; index < table.header.size(); ++index) {
        const LatexColumn column = column_of(table, index);
        if (width + gap_characters + column.width > page_characters) {
            latex += tabulars(table, columns);
            columns.resize(1);
            width = columns.front().width;
        }
        columns.push_back(column);
        width += gap_characters + column.width;
    }
    return latex + tabulars(table, columns) + "\\endgroup\n";
}

}  // namespace nowait
