// Workbooks made from pieces of XML.
#pragma once

#include <fmt/core.h>

#include <cstdint>
#include <string>
#include <vector>

namespace nowait {

struct ZipPart {
    std::string name;
    std::string bytes;
    /// The size to state for it, if not the true one.
    std::uint32_t stated_size = 0;
};

/// An archive without compression, written apart from the library that reads it.
inline std::string zip_of(const std::vector<ZipPart>& parts) {
    const auto little_endian = [](std::uint64_t value, int bytes) {
        std::string text;
        for (; bytes > 0; --bytes, value >>= 8U) {
            text += static_cast<char>(value & 0xffU);
        }
        return text;
    };
    std::string members;
    std::string directory;
    for (const ZipPart& part : parts) {
        std::uint32_t checksum = ~0U;
        for (const char byte : part.bytes) {
            checksum ^= static_cast<unsigned char>(byte);
            for (int bit = 0; bit < 8; ++bit) {
                checksum = checksum >> 1U ^ (checksum & 1U) * 0xedb88320U;
            }
        }
        const std::string fields =
            little_endian(20, 2) + little_endian(0, 8) + little_endian(~checksum, 4) +
            little_endian(part.bytes.size(), 4) +
            little_endian(part.stated_size > 0 ? part.stated_size : part.bytes.size(), 4) +
            little_endian(part.name.size(), 4);
        directory.append("PK\1\2").append(little_endian(20, 2)).append(fields).append(10, '\0');
        directory.append(little_endian(members.size(), 4)).append(part.name);
        members.append("PK\3\4").append(fields).append(part.name).append(part.bytes);
    }
    return members + directory + "PK\5\6" + little_endian(0, 4) + little_endian(parts.size(), 2) +
           little_endian(parts.size(), 2) + little_endian(directory.size(), 4) +
           little_endian(members.size(), 4) + little_endian(0, 2);
}

/// The rows of a sheet, from lines with a bar between cells. A cell that starts with "<" is taken as XML, one
/// of digits and points is a number, and any other an inline string.
inline std::string sheet_rows(const std::vector<std::string>& lines) {
    std::string xml = "<sheetData>";
    for (std::string_view line : lines) {
        xml += "<row>";
        while (!line.empty()) {
            const std::string_view cell = line.substr(0, line.find('|'));
            line.remove_prefix(std::min(cell.size() + 1, line.size()));
            if (cell.starts_with('<')) {
                xml += cell;
            } else if (cell.find_first_not_of("0123456789.") == std::string_view::npos) {
                xml += fmt::format("<c><v>{}</v></c>", cell);
            } else {
                xml += fmt::format("<c t='inlineStr'><is><t>{}</t></is></c>", cell);
            }
        }
        xml += "</row>";
    }
    return xml + "</sheetData>";
}

struct SampleSheet {
    std::string name;
    std::string xml;
    std::string state = "visible";
};

struct SampleWorkbook {
    std::vector<SampleSheet> sheets;
    /// What stands within the root of each of these parts, and behind the list of sheets.
    std::string strings;
    std::string styles;
    std::string settings;

    /// The sheets come last.
    [[nodiscard]] std::vector<ZipPart> parts() const {
        std::string tabs;
        std::string relations =
            "<Relationship Id='a' Type='t/sharedStrings' Target='strings.xml'/>"
            "<Relationship Id='b' Type='t/styles' Target='/xl/styles.xml'/>";
        std::vector<ZipPart> all(4);
        for (const SampleSheet& sheet : sheets) {
            const std::size_t id = all.size();
            tabs += fmt::format("<sheet name='{}' state='{}' r:id='{}'/>", sheet.name, sheet.state, id);
            relations +=
                fmt::format("<Relationship Id='{0}' Type='t/worksheet' Target='../XL/{0}.xml'/>", id);
            all.push_back({fmt::format("xl/{}.xml", id), "<x:worksheet>" + sheet.xml + "</x:worksheet>"});
        }
        all[0] = {"xl/workbook.xml", "<workbook><sheets>" + tabs + "</sheets>" + settings + "</workbook>"};
        all[1] = {"xl/_rels/workbook.xml.rels", "<Relationships>" + relations + "</Relationships>"};
        all[2] = {"xl/strings.xml", "<sst>" + strings + "</sst>"};
        all[3] = {"xl/styles.xml", "<styleSheet>" + styles + "</styleSheet>"};
        return all;
    }

    [[nodiscard]] std::string bytes() const { return zip_of(parts()); }
};

}  // namespace nowait
