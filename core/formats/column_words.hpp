// The field's words for the columns of our tables. docs/formats.md lists the usual ones.
#pragma once

#include "core/text/vocabulary.hpp"

namespace nowait {

/// For any table of the timed model. A reader uses only the terms for the columns that it asks for.
[[nodiscard]] Vocabulary column_words();

/// The same words, with all times in slots.
[[nodiscard]] Vocabulary slot_column_words();

}  // namespace nowait
