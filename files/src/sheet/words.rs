//! What single words say, in a header or as a whole cell.

use super::header::{Header, lists, plain};
use super::numbers::is_number;
use super::roles::Role;
use crate::number;
use crate::units::{Quantity, Unit};

const MASS: &str = "weight wt mass payload";
const VOLUME: &str = "volume vol cube";
const COUNTS: &str = "demand demands load quantity qty pallets pallet parcels packages boxes cartons crates cases totes \
                      pieces pcs units items bags cages colli kegs seats passengers ldm";
pub(super) const LIMITS: &str = "capacity capacities cap max maximum limit payload";
pub(super) const PICKUPS: &str = "pickup pickups pick collect collection collected return returns backhaul";
/// Words that tell no load from another.
const FILLERS: &str = "capacity capacities cap max maximum limit payload vehicle load demand total order of no number num \
                       count pickup pickups pick up collect collection collected return returns backhaul delivery amount";
pub(super) const DEPOTS: &str = "depot dépôt warehouse hub dc distributioncenter distributioncentre";

/// Whether a header names a mass (true) or a volume.
pub(super) fn measure(header: &Header) -> Option<bool> {
    match header.unit {
        Some(Unit::Mass(..)) => Some(true),
        Some(Unit::Volume(..)) => Some(false),
        _ => [MASS, VOLUME].iter().position(|words| header.has(words)).map(|which| which == 0),
    }
}

/// What tells a header's load from others, such as "pallet" in "Max pallets". It is empty for "capacity".
pub(super) fn load_stem(header: &Header) -> String {
    let digits = header.name.chars().filter(char::is_ascii_digit);
    header.stem(FILLERS).trim_end_matches('s').chars().chain(digits).collect()
}

pub(super) fn names_load(header: &Header) -> bool {
    let is_other = header.has("price cost value rate discount sold per unit each id code type time date ref")
        || header.has("min minimum empty tare kerb curb axle fuel tank engine")
        || header.words.last().is_some_and(|word| lists("no nr number num", word))
        || header.unit.is_some_and(|unit| unit.load_symbol().is_none());
    !is_other && (measure(header).is_some() || header.has(COUNTS) || header.stem("") == "demand")
}

/// Which end of a window a header names. "Open to" is an end.
pub(super) fn window_part(header: &Header) -> Option<Role> {
    let has = |words: &str| header.words.iter().any(|word| lists(words, word.trim_end_matches(char::is_numeric)));
    let parts = [
        ["from start starts begin von desde inicio début", "to end ends until till bis hasta fin"],
        ["open opens opening earliest after ready", "close closes closing latest before by due deadline"],
    ];
    let part = parts.iter().find_map(|ends| ends.iter().position(|words| has(words)))?;
    Some([Role::WindowStart, Role::WindowEnd][part ^ usize::from(header.has("not"))])
}

/// Whether all of a header's words may be those of a window, or of one of its ends.
pub(super) fn is_about_windows(header: &Header) -> bool {
    let words = "from start starts begin von to end ends until till bis open opens opening earliest after ready close closes \
                 closing latest before by due deadline not slot slots timeslot window windows tw time times hours delivery \
                 deliver appointment available availability visit service arrival arrive shift work working at local";
    let is_known = |word: &str| word.is_empty() || lists(words, word) || Unit::parse(word).is_some();
    header.words.iter().all(|word| is_known(word.trim_end_matches(char::is_numeric)))
}

pub(super) fn is_phone(header: &Header) -> bool {
    let words =
        "phone telephone tel mobile mob cell cellphone handy telefon telefono teléfono telefoon téléphone gsm whatsapp";
    header.has(words) || lists("contactno contactnumber phonenumber", &header.name)
}

pub(super) fn is_address(header: &Header) -> bool {
    let words = "address addr street house city town postcode post zip zipcode postal adresse adres straße strasse \
                 hausnummer huisnummer plz ort";
    header.has(words) && !header.has("email mail")
}

/// Whether a header is plainly a label's, whatever its cells are.
pub(super) fn is_label(header: &Header) -> bool {
    let last = "name id no nr number nummer num code ref reference key value customer client company contact account po \
                floor apartment suite country county eur usd gbp make model year colour color";
    let may_bind = header.has("cost costs rate penalty priority weight volume pallet capacity max limit time window");
    let words = header.words.iter().map(|word| word.trim_end_matches(char::is_numeric));
    let ends_so = words.rev().find(|word| !word.is_empty()).is_some_and(|word| lists(last, word));
    has_label_word(header) || (!may_bind && (ends_so || header.text.contains(['€', '$', '£'])))
}

/// Whether it is a label's by more than its last word. "Zone code" is so only until the other table has it too.
pub(super) fn has_label_word(header: &Header) -> bool {
    let words = "email mail fax note notes comment comments remark remarks instructions description price invoice revenue \
                 vat cod balance plate registration vin sku barcode tracking url created updated modified timestamp";
    is_phone(header) || is_address(header) || header.has(words) || header.name == "amountdue"
}

/// Whether a fleet's header is that of a load and no more. "GVW kg" is not.
pub(super) fn is_plain_load(header: &Header) -> bool {
    let is_known = |word: &String| {
        [MASS, VOLUME, COUNTS, FILLERS, "in"].iter().any(|words| lists(words, word)) || Unit::parse(word).is_some()
    };
    names_load(header)
        && !lists("quantity qty", &header.name)
        && (header.has(LIMITS) || header.words.iter().all(is_known))
}

/// How surely a header is that of the orders' ids, from 0. From 3 on, it may as well be a label that orders share.
pub(super) fn id_rank(header: &Header) -> Option<usize> {
    let ranks = [
        "id",
        "nodeid customerid clientid stopid locationid siteid pointid custid custno customerno customernumber identifier",
        "node orderid order orderno ordernr ordernumber orderref job jobid jobno jobnumber deliveryid taskid",
        "stop location site label code no nr number reference ref storeid",
        "name customer client customername clientname",
    ];
    ranks.iter().position(|names| lists(names, &header.name))
}

/// The same for a fleet.
pub(super) fn vehicle_rank(header: &Header) -> Option<usize> {
    let ranks = ["id vehicleid", "vehicle vehiclename van truck", "name driver drivername plate registration"];
    ranks.iter().position(|names| lists(names, &header.name))
}

/// What a row is.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Kind {
    Delivery,
    Pickup,
    /// Such as "Return", which may be a pickup.
    MaybePickup,
    Depot,
    /// Such as "Warehouse 2", which is a depot unless it has a load.
    Warehouse,
    /// Such as "Warehouse sale".
    MaybeDepot,
}

/// What a cell of the type column says, if it is a usual word.
pub(super) fn kind(cell: &str) -> Option<Kind> {
    let header = Header::new(cell);
    let is = |names| lists(names, &header.name);
    let stem = header.stem("main central our home start end north south east west a b c d");
    Some(match () {
        () if cell.is_empty() || is("client customer stop delivery deliver drop dropoff order") => Kind::Delivery,
        () if is("pickup backhaul collection collect abholung ophalen recogida enlèvement ritiro") => Kind::Pickup,
        () if header.has("no not non") => return None,
        () if stem == "depot" => Kind::Depot,
        () if lists(DEPOTS, &stem) => Kind::Warehouse,
        () if header.has(DEPOTS) || stem.ends_with("depot") => Kind::MaybeDepot,
        () if header.has(PICKUPS) || header.has("retour") => Kind::MaybePickup,
        () => return None,
    })
}

pub(super) fn yes_or_no(cell: &str) -> Option<bool> {
    let answers = ["no n false 0 0.0 nein non nee falsch", "yes y true 1 1.0 x ja oui si sí wahr ✓ ✔"];
    answers.iter().position(|words| cell.len() < 8 && lists(words, &cell.to_lowercase())).map(|answer| answer == 1)
}

/// Whether a status says that its row is to be planned, if it is a usual one.
pub(super) fn is_to_plan(cell: &str) -> Option<bool> {
    let states = [
        "cancelled canceled delivered done complete completed closed void deleted rejected onhold hold postponed inactive \
         maintenance inmaintenance repair inrepair broken outofservice unavailable off sick leave holiday",
        "open new pending confirmed ready planned scheduled booked accepted active available ok inservice",
    ];
    states.iter().position(|words| lists(words, &plain(cell))).map(|state| state == 1)
}

/// Each word counts for more than a few orders of the word below.
pub(super) fn priority(cell: &str) -> Option<u32> {
    let words = [
        "low lowest no false",
        "normal medium standard regular",
        "high yes true important",
        "urgent critical highest top",
    ];
    words.iter().position(|words| lists(words, &plain(cell))).map(|rank| [0, 1, 10, 100][rank])
}

/// The unit in a cell such as "45 kg".
pub(super) fn load_unit(cell: &str) -> Option<Unit> {
    Quantity::parse(cell)?.unit.filter(|unit| unit.load_symbol().is_some())
}

/// Whether a cell is a number, perhaps with a unit, as in "€80", "2 pallets" and "30min 12:00-13:00".
pub(super) fn is_figure(cell: &str) -> bool {
    let bare = cell.trim_matches(['€', '$', '£', '%', ' ', '\u{a0}']);
    // A phone number or a code.
    let is_dialled = bare.starts_with(['+', '0']) && bare.len() > 4 && !bare.contains(['.', ',', ':']);
    let (first, rest) = bare.split_once(' ').unwrap_or((bare, ""));
    let has_unit = |text: &str| Quantity::parse(text).is_some_and(|quantity| quantity.unit.is_some());
    let second = rest.split(' ').next().unwrap_or_default().to_lowercase();
    let is_counted = is_number(first) && (lists(COUNTS, &second) || Unit::parse(&second).is_some());
    !is_dialled && (is_number(bare) || has_unit(bare) || has_unit(first) || is_counted)
}

/// The two numbers of "52.09, 5.12".
pub(super) fn degrees(cell: &str) -> Option<[&str; 2]> {
    let (latitude, longitude) = cell.trim_matches(['(', ')']).split_once([',', ';', ' '])?;
    let both = [latitude.trim(), longitude.trim()];
    let is_degrees = |part: &&str| part.contains('.') && number::parse(part).is_some_and(|value| value.abs() <= 360.0);
    both.iter().all(is_degrees).then_some(both)
}

/// The items of a list such as "fridge; tail lift".
pub(super) fn items(cell: &str) -> impl Iterator<Item = &str> {
    cell.split([',', ';', '|', '/', '+', '\n']).map(str::trim).filter(|item| !crate::moments::is_open(item))
}
