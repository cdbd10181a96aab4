// From the XML of a workbook's parts to the cells that a user sees.
#pragma once

#include <cstdint>
#include <deque>
#include <string>
#include <vector>

#include "core/text/sheet_text.hpp"
#include "core/text/xml.hpp"

namespace nowait {

[[nodiscard]] inline bool is_xml_true(std::string_view value) {
    return value == "1" || value == "true";
}

/// What a cell's format adds to the meaning of its number.
struct NumberFormat {
    bool is_date = false;
    bool is_percentage = false;
    /// The "ms" of a format that shows 10 as "10 ms".
    std::string unit;
};

/// Reads a format such as `0.0 "ms"` or `hh:mm`.
[[nodiscard]] NumberFormat parse_number_format(std::string_view code);

/// What all sheets of a workbook refer to. The events fill it, and must not outlive it.
struct SharedParts {
    std::vector<std::string> strings;
    /// By the number of a cell's style.
    std::vector<NumberFormat> formats;
    std::vector<bool> is_struck_out;
    /// The program that wrote the workbook asks the next one to calculate the formulas.
    bool awaits_calculation = false;

    [[nodiscard]] XmlEvents string_events();
    [[nodiscard]] XmlEvents style_events();
};

/// Collects the text of a string, which may be in several runs, without its phonetic guides.
class RichText {
public:
    void open(std::string_view tag);
    void close(std::string_view tag);
    void add(std::string_view piece);
    /// Gives the text, and starts anew.
    [[nodiscard]] std::string take();

private:
    std::string text_;
    bool is_in_text_ = false;
    bool is_in_guide_ = false;
};

/// Every error is an InputError with the bare cause.
class Worksheet {
public:
    /// What the sheet takes of memory is deducted from `room`, which must not run out.
    Worksheet(const SharedParts& shared, std::size_t& room) : shared_(shared), room_(room) {}

    /// They must not outlive the worksheet.
    [[nodiscard]] XmlEvents events();
    [[nodiscard]] SheetText finish(std::string name, bool is_hidden);

private:
    /// Rows count from 1, and columns from 0.
    struct Place {
        std::uint32_t row = 0;
        std::uint32_t column = 0;

        bool operator<(const Place& other) const {
            return row != other.row ? row < other.row : column < other.column;
        }
    };
    struct Cell {
        Place place;
        bool is_number = false;
        bool is_formula = false;
        /// In `texts_`, or a shared string.
        std::string_view text;
    };
    /// What is known of the cell whose end tag is yet to come.
    struct OpenCell {
        std::string type;
        std::size_t style = 0;
        bool has_formula = false;
        bool has_value = false;
    };

    static Place place_of(std::string_view reference);
    void open(const XmlTag& tag);
    void close_cell();
    [[nodiscard]] std::string value_text(std::string value) const;
    void doubt_placeholders();
    void spread_merged_cells();
    void sort_cells();
    void spend(std::size_t bytes);

    const SharedParts& shared_;
    std::size_t& room_;
    std::vector<Cell> cells_;
    std::deque<std::string> texts_;
    /// The first and the last cell of each range.
    std::vector<std::pair<Place, Place>> merged_;
    Place next_;
    OpenCell cell_;
    RichText value_;
    bool is_row_hidden_ = false;
    std::uint32_t last_hidden_row_ = 0;
    std::size_t hidden_rows_ = 0;
    bool has_calculated_formula_ = false;
};

}  // namespace nowait
