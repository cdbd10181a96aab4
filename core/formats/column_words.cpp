#include "core/formats/column_words.hpp"

#include <algorithm>
#include <cctype>

#include "core/formats/name_lists.hpp"
#include "core/text/csv.hpp"

namespace nowait {
namespace {

bool cell_has_digit(std::string_view cell) {
    return cell.find_first_of("0123456789") != std::string_view::npos;
}

bool cell_is_count(std::string_view cell) {
    return std::isdigit(static_cast<unsigned char>(cell.front())) != 0;
}

bool cell_is_yes_or_no(std::string_view cell) {
    return yes_or_no(cell).has_value();
}

bool cell_is_count_or_answer(std::string_view cell) {
    return cell_is_count(cell) || cell_is_yes_or_no(cell);
}

bool cell_is_route(std::string_view cell) {
    return cell.find('>') != std::string_view::npos;
}

/// The one table of words. A word that may as well mean something else is loose: it yields to any other, and
/// means nothing in a table that has the columns' own names. A word that could make a schedule look easier
/// than it is does not belong here, but among the near words, which only draw advice.
std::vector<Term> all_terms() {
    constexpr Match usual = Match::usual_word;
    constexpr Match loose = Match::loose_word;
    constexpr Match last_resort = Match::with_remark;
    // Words that several phrases share. The German and French ones are spelt without accents.
    const std::string stream_words =
        "stream message msg flow frame packet telegram datagram nachricht botschaft telegramm flux trame ";
    const std::string node_words =
        "node nodes device devices ecu ecus station stations end system systems host hosts es unit equipment "
        "name names knoten gerat noeud ";
    const std::string size_words = "size length len grosse groesse lange laenge taille longueur ";
    const std::string most_words = "max maximum maximal maximale largest ";
    const std::string least_words = "min minimum minimal minimale smallest ";
    const std::string bound_words = most_words +
                                    "upper bound limit budget allowed allowable permitted permissible "
                                    "tolerated tolerable tolerance acceptable "
                                    "requirement req constraint target worst case wc hard zulassige zul ";
    const std::string talker_words =
        "talker source src sender publisher producer origin originator transmitter sending from quelle von "
        "absender emetteur ";
    const std::string listener_words =
        "listener listeners destination destinations dest dests dst dsts receiver receivers subscriber "
        "subscribers consumer consumers recipient recipients sink sinks target targets receiving to "
        "empfanger empfaenger ziel ziele nach senke recepteur recepteurs destinataire destinataires ";
    const std::string cable_end_words =
        "node device end endpoint side station switch host equipment point knoten gerat seite ende ";
    const std::string payload_words = "payload msdu sdu nutzdaten nutzlast utile ";
    const std::string time_words = "time zeit temps ";

    return {
        // Streams.
        {.column = "stream",
         .phrases = {{usual,
                      "name bezeichnung nom stream streams message messages msg flow flows telegram "
                      "nachricht botschaft telegramm flux",
                      stream_words + "tsn tt traffic data n s"},
                     {loose, "id identifier key label tag comid topic vl",
                      stream_words + "tsn tt com virtual link"},
                     {loose,
                      "signal frame packet pdu dataset task traffic service function trame virtuallink",
                      "name id"},
                     {last_resort, "number no nr num index idx item description", stream_words}},
         .takes_any = true},
        {.column = "src",
         .phrases = {{usual, talker_words + "sentby", node_words + stream_words + "s"},
                     {loose, talker_words + "tx start", node_words + "id"}}},
        // A number keeps "Listener 2" from being passed over beside "Listener".
        {.column = "dst",
         .phrases = {{usual, listener_words + "receivedby",
                      node_words + stream_words + "list 1 2 3 4 5 6 7 8 9 second additional other"},
                     {loose, listener_words + "rx", node_words + "id ids s list"}}},
        {.column = "size",
         .quantity = Quantity::size,
         .phrases = {{usual, "size grosse groesse taille",
                      stream_words + most_words +
                          "n ethernet eth l2 total incl including with header headers fcs crc and"},
                     {usual, size_words,
                      most_words + "n total incl including with header headers fcs crc and",
                      stream_words + "ethernet eth l2 rahmen paket"},
                     {loose, size_words, most_words + "total"},
                     {loose, "", stream_words + most_words + "per number total"}},
         .fits = cell_has_digit},
        {.column = "payload",
         .quantity = Quantity::size,
         .phrases = {{usual, payload_words,
                      stream_words + size_words + most_words + "data ethernet eth l2 per charge n"},
                     {loose, "data daten pdu dataset", stream_words + most_words + "user", size_words},
                     {loose, "", stream_words + most_words + "user", "data daten pdu"},
                     {loose, "dlc"}},
         .near_words = "payload",
         .advice = "'payload' is all that a frame carries above Ethernet, with any headers of IP and UDP"},
        {.column = "min_size",
         .quantity = Quantity::size,
         .phrases = {{usual, size_words, stream_words + "ethernet", least_words},
                     {usual, "", stream_words, least_words}},
         .fits = cell_has_digit},
        {.column = "min_payload",
         .quantity = Quantity::size,
         .phrases = {{usual, payload_words + "data", stream_words + size_words, least_words}},
         .fits = cell_has_digit},
        {.column = "period",
         .quantity = Quantity::period,
         .phrases = {{usual,
                      "period minperiod minimumperiod mininterval minimuminterval periodicity every cyclic "
                      "cycle interval periode periodicite zyklus intervall intervalle takt rpi bag",
                      stream_words + time_words +
                          "tx send sending sende transmit transmission update refresh repetition "
                          "publish publishing publication sampling sample nominal requested duration dauer "
                          "length t"},
                     {usual, "repetition update refresh sample sampling interarrival mininterarrival", "",
                      time_words},
                     {.match = loose,
                      .words = "frequency freq frequenz frequence",
                      .qualifiers = stream_words + "tx send update refresh transmission",
                      .needs_unit = true},
                     {.match = loose,
                      .words = "rate",
                      .qualifiers =
                          stream_words + "tx send update refresh repetition transmission publish sample",
                      .needs_unit = true}}},
        {.column = "deadline",
         .quantity = Quantity::time,
         .phrases = {{usual, "deadline frist echeance",
                      bound_words + stream_words + time_words + "endtoend e2e relative latency delivery d"},
                     {usual, "latency latenz latence",
                      bound_words + stream_words + time_words +
                          "endtoend e2e network transfer transmission delivery oneway"},
                     {usual, "delay verzogerung laufzeit delai transit transfer delivery response",
                      stream_words + time_words + "network transmission", bound_words + "endtoend e2e"},
                     {loose, "delay verzogerung delai e2e deliverytime", bound_words + stream_words}},
         .near_words = "deadline latenc latenz delay e2e response timeout age limit",
         .advice = "a bound on the latency is called 'deadline'",
         .fits = cell_has_digit},
        {.column = "jitter",
         .quantity = Quantity::time,
         .phrases = {{usual, "jitter gigue", bound_words + stream_words + "tx send release"}},
         .fits = cell_has_digit},
        {.column = "route",
         .phrases = {{usual, "route", stream_words + "given fixed static"},
                     {loose, "path routing pfad chemin", stream_words + "given fixed static"}},
         .near_words = "path route via",
         .advice = "the links to take are called 'route', and are spelt a>s1>s2>b",
         .fits = cell_is_route},
        {.column = "earliest",
         .quantity = Quantity::time,
         .phrases = {{usual, "earliest", time_words + "offset transmit transmission tx send start release"},
                     {usual, "offset", "transmit tx send", least_words},
                     {loose, "release", time_words + "offset"}},
         .near_words = "offset phase release earliest",
         .advice = "'earliest' and 'latest' bound the offset",
         .fits = cell_has_digit},
        {.column = "latest",
         .quantity = Quantity::time,
         .phrases = {{usual, "latest", time_words + "offset transmit transmission tx send start release"},
                     {usual, "offset", "transmit tx send", most_words}},
         .near_words = "offset phase latest",
         .advice = "'earliest' and 'latest' bound the offset",
         .fits = cell_has_digit},
        {.column = "due",
         .quantity = Quantity::time,
         .phrases = {{usual, "due", time_words + "by"},
                     {usual, "arrival", time_words, "latest"},
                     {usual, "deadline", "", "absolute"}},
         .fits = cell_has_digit},
        {.column = "burst",
         .quantity = Quantity::count,
         .phrases = {{usual, "burst", most_words + "size length count frames packets per"},
                     {usual, "frames packets", most_words + "number no num per", "period cycle interval"},
                     {loose, "frames packets", most_words + "number no num"},
                     {loose, "frame packet", "", "count"}},
         .near_words = "frames packets burst",
         .advice = "the frames per period are called 'burst'",
         .fits = cell_is_count},
        {.column = "priority",
         .quantity = Quantity::count,
         .phrases = {{usual, "priority prio pcp prioritat prioritaet priorite",
                      stream_words + "0 7 to vlan user class code point level value ieee 8021p 8021q"},
                     {loose, "trafficclass tc cos classofservice 8021p"}},
         .near_words = "prio pcp class queue",
         .advice = "the traffic class, from 0 to 7, is called 'priority'",
         .fits = cell_is_count},
        {.column = "redundancy",
         .quantity = Quantity::count,
         .phrases = {{usual, "redundancy redundant copies replicas replication frer redundanz redondance",
                      stream_words +
                          "number no num level degree factor count paths routes is seamless 8021cb"},
                     {usual, "seamlesstrees disjointpaths disjointroutes 8021cb", "number num"}},
         .near_words = "redundan copies replica frer",
         .advice = "the number of copies is called 'redundancy'",
         .fits = cell_is_count_or_answer},
        {.column = "weight",
         .quantity = Quantity::count,
         .phrases = {{loose, "weight", stream_words}},
         .fits = cell_is_count},

        // Topologies.
        {.column = "link",
         .phrases = {{usual, "link links", "name"},
                     {loose, "cable connection edge kabel verbindung liaison"}},
         .fits = may_name_link},
        {.column = "from",
         .phrases = {{usual, "from source src von quelle origin start", cable_end_words + "name"},
                     {usual, cable_end_words, "name", "a 1 first near local left"},
                     {loose, "from source src", cable_end_words + "id"},
                     {loose, "a node de device"}}},
        {.column = "to",
         .phrases = {{usual, "to destination dest dst target sink nach ziel vers peer neighbor neighbour",
                      cable_end_words + "name connected connects"},
                     {usual, cable_end_words, "name", "b z 2 second far remote right"},
                     {loose, "to destination dest dst target", cable_end_words + "id"},
                     {loose, "b z end switch"}}},
        {.column = "rate",
         .quantity = Quantity::rate,
         .phrases =
             {{usual, "rate speed bitrate geschwindigkeit datenrate debit vitesse",
               "link line port cable data bit baud transmission phy ethernet max nominal ubertragungs"},
              {loose, "bandwidth bw throughput capacity bandbreite", "link line port cable"},
              {loose, "", "link line"},
              {last_resort, "phy", "type"}}},
        {.column = "q_num",
         .quantity = Quantity::count,
         .phrases = {{usual, "queues trafficclasses", "number no num n egress tx per port"},
                     {usual, "queue", "egress", "count number num"}},
         .fits = cell_is_count},
        {.column = "t_proc",
         .quantity = Quantity::time,
         .phrases = {{usual, "processing proc verarbeitung verarbeitungs traitement residence",
                      most_words + time_words + "delay latency switch bridge node t"},
                     {usual,
                      "switch switching bridge forwarding fwd node device hop perhop fabric storeandforward",
                      most_words, time_words + "delay latency latenz"}},
         .near_words = "processing switch residence",
         .advice = "the time that a switch takes is called 't_proc'",
         .fits = cell_has_digit},
        {.column = "t_prop",
         .quantity = Quantity::time,
         .phrases = {{usual, "propagation prop laufzeit",
                      most_words + time_words + "delay latency cable link signal t"},
                     {usual, "cable link line wire", most_words, "delay latency"},
                     {loose, "delay latency latenz verzogerung", most_words}},
         .near_words = "propagation delay latenc length distance",
         .advice = "the delay on a cable, about 5 ns per metre, is called 't_prop'",
         .fits = cell_has_digit},
        {.column = "forwards", .phrases = {{loose, "forwarding forward"}}, .fits = cell_is_yes_or_no},
        {.column = "header",
         .quantity = Quantity::size,
         .phrases = {{usual, "header", size_words, "cutthrough fwd forwarding"}},
         .near_words = "cutthrough",
         .advice = "the bytes after which a switch cuts through are called 'header'",
         .fits = cell_has_digit},
        {.column = "entries",
         .quantity = Quantity::count,
         .phrases = {{usual, "entries", most_words + "gcl gate control list number"},
                     {usual, "gcl gatelist gatecontrollist", most_words, size_words}},
         .fits = cell_is_count},
        {.column = "device", .phrases = {{loose, "driver", "device"}, {loose, "profile", "", "device"}}},

        // Schedules.
        {.column = "time",
         .quantity = Quantity::time,
         .phrases = {{usual, "time", "injection send tx start"}}},
        {.column = "offset", .quantity = Quantity::time},
    };
}

}  // namespace

Vocabulary column_words() {
    static const std::vector<Term> terms = all_terms();
    return terms;
}

Vocabulary slot_column_words() {
    static const std::vector<Term> terms = [] {
        std::vector<Term> changed = all_terms();
        for (Term& term : changed) {
            if (term.quantity == Quantity::time || term.quantity == Quantity::period) {
                term.quantity = Quantity::slots;
            }
        }
        return changed;
    }();
    return terms;
}

}  // namespace nowait
