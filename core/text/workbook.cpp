#include "core/text/workbook.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <filesystem>
#include <map>

#include "core/model/error.hpp"
#include "core/model/names.hpp"
#include "core/text/worksheet.hpp"
#include "core/text/zip_archive.hpp"

namespace nowait {
namespace {

/// The most sheets, and the most parts that one part refers to.
constexpr std::size_t most_parts = 4096;

void check_part_count(std::size_t count) {
    if (count > most_parts) {
        throw InputError(
            fmt::format("the workbook exceeds the limit of {} sheets and other parts", most_parts));
    }
}

/// What a part of the workbook refers to.
struct Relation {
    /// The last word of its type, such as "worksheet".
    std::string kind;
    std::string part;
};

/// By their identifiers.
using Relations = std::map<std::string, Relation, std::less<>>;

/// Empty if there is none.
std::string part_of_kind(const Relations& relations, std::string_view kind) {
    const auto found =
        std::ranges::find_if(relations, [&](const auto& entry) { return entry.second.kind == kind; });
    return found == relations.end() ? "" : found->second.part;
}

/// The XML documents in a workbook's archive.
class Package {
public:
    explicit Package(std::string_view bytes) : archive_(bytes) {}

    [[nodiscard]] bool has(const std::string& part) const { return archive_.size_of(part).has_value(); }

    /// Counts a part against the limit, by its stated size, before any time is spent on it.
    void admit(const std::string& part) {
        const std::uint64_t size = archive_.size_of(part).value_or(0);
        if (size > room_) {
            // Old versions of minizip give this for any size that is stated in 64 bits.
            const bool may_be_small = size == UINT32_MAX;
            throw InputError(
                fmt::format("unpacked, the workbook exceeds the limit of {} MiB{}; save its tables as CSV",
                            workbook_bytes >> 20U, may_be_small ? ", or it is packed as ZIP64" : ""));
        }
        room_ -= size;
    }

    /// The part must have been admitted.
    void parse(const std::string& part, XmlEvents events) {
        XmlParser parser(std::move(events));
        archive_.unpack(part, [&](std::string_view piece) { parser.feed(piece); });
        parser.feed({});
    }

    /// An empty name stands for the whole package.
    Relations relations_of(const std::filesystem::path& part) {
        const std::filesystem::path folder = part.parent_path();
        const std::string list = folder / "_rels" / (part.filename().string() + ".rels");
        Relations relations;
        const auto add = [&](const XmlTag& tag) {
            check_part_count(relations.size());
            const std::string_view type = tag["Type"];
            // A target that starts with a slash replaces the folder.
            relations[std::string(tag["Id"])] = {
                std::string(type.substr(type.rfind('/') + 1)),
                (folder / tag["Target"]).lexically_normal().relative_path().string()};
        };
        if (has(list)) {
            admit(list);
            parse(list, {add});
        }
        return relations;
    }

private:
    ZipArchive archive_;
    std::uint64_t room_ = workbook_bytes;
};

struct Tab {
    std::string name;
    std::string part;
    bool is_hidden = false;
};

std::vector<Tab> read_tabs(Package& package, const std::string& part, const Relations& relations,
                           SharedParts& shared) {
    std::vector<Tab> tabs;
    const auto add = [&](const XmlTag& tag) {
        if (tag.name == "calcPr") {
            shared.awaits_calculation = is_xml_true(tag["fullCalcOnLoad"]);
        }
        if (tag.name != "sheet") {
            return;
        }
        check_part_count(tabs.size() + 1);
        const auto found = relations.find(tag["id"]);
        if (found == relations.end()) {
            throw InputError(
                fmt::format("the workbook is damaged: it lacks its sheet {}", quote(tag["name"])));
        }
        if (found->second.kind == "worksheet") {
            const std::string_view state = tag["state"];
            tabs.push_back(
                {std::string(tag["name"]), found->second.part, !state.empty() && state != "visible"});
        }
    };
    package.admit(part);
    package.parse(part, {add});
    if (tabs.empty()) {
        throw InputError("the file has no worksheet");
    }
    return tabs;
}

}  // namespace

std::vector<std::shared_ptr<const SheetText>> read_workbook(std::string_view bytes) {
    Package package(bytes);
    std::string main = part_of_kind(package.relations_of(""), "officeDocument");
    main = main.empty() ? "xl/workbook.xml" : main;
    if (!package.has(main) || main.ends_with(".bin")) {
        throw InputError("this is a zip archive, but no .xlsx workbook; save the table as .xlsx or CSV");
    }
    const Relations relations = package.relations_of(main);
    SharedParts shared;
    const std::vector<Tab> tabs = read_tabs(package, main, relations, shared);
    const std::string strings = part_of_kind(relations, "sharedStrings");
    const std::string styles = part_of_kind(relations, "styles");
    package.admit(strings);
    package.admit(styles);
    for (const Tab& tab : tabs) {
        package.admit(tab.part);
    }

    if (package.has(strings)) {
        package.parse(strings, shared.string_events());
    }
    if (package.has(styles)) {
        package.parse(styles, shared.style_events());
    }
    std::vector<std::shared_ptr<const SheetText>> sheets;
    std::size_t room = workbook_bytes;
    for (const Tab& tab : tabs) {
        try {
            Worksheet worksheet(shared, room);
            package.parse(tab.part, worksheet.events());
            sheets.push_back(std::make_shared<SheetText>(worksheet.finish(tab.name, tab.is_hidden)));
        } catch (const InputError& error) {
            throw InputError(fmt::format("sheet {}: {}", quote(tab.name), error.what()));
        }
    }
    return sheets;
}

}  // namespace nowait
