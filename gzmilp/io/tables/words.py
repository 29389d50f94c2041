"""Every word that the reader knows, by what it means. A new spelling is one more word here.

Words are in lower case. An underscore stands where a phrase may have a space, a hyphen or nothing.
"""

import re
from collections.abc import Iterable
from functools import cache

WORDS = {
    # Whole headers, without their spacing and punctuation.
    "name: family": "family familyname familyid fam group rodzina",
    "name: job": "job jobname jobid task zadanie",
    "name: a": "a p1 time1 processing1 processingtime1 m1 machine1",
    "name: b": "b p2 time2 processing2 processingtime2 m2 machine2",
    "name: s1": "s1 setup1 setuptime1 setupm1 setupa",
    "name: s2": "s2 setup2 setuptime2 setupm2 setupb",
    "name: count": "count quantity qty copies",
    "name: max_batch_size": "maxbatchsize maximumbatchsize",
    "name: max_batches": "maxbatches maximumbatches maxnumberofbatches maximumnumberofbatches",
    "name: transport_time": "transporttime",
    "name: ready": "gzmilpready",
    "name: setups": "setups setupkind setuptype",
    "name: instance": "instance",
    "name: origin": "origin gzmilporigin",
    "name: resolution": "gzmilpresolution",
    "name: machines": "gzmilpmachines",
    "name: unit": "gzmilpunit",
    "name: batch": "batch batchnumber lot",
    "availability": "availability availabilitykind availabilitytype jobavailability",
    # The words that other headers are made of, in any order and without accents.
    "part: family": "family families fam group groups rodzina grupa familie gruppe famille familia famiglia "
    "teilefamilie produktfamilie produktgruppe",
    "part: job": "job jobs task tasks zadanie zadania auftrag tache trabajo tarea tarefa lavoro pekerjaan работа 工件",
    "part: count": "count quantity quantities qty copies ilosc anzahl menge cantidad quantidade quantite "
    "quantita stuckzahl stueckzahl aantal",
    "part: machine": "machine machines mach mc m station workstation ws wc center centre workcenter workcentre "
    "resource maszyna maszynie maschine maquina macchina mesin makine makina станок машина 机器",
    "part: step": "operation op step stage process phase operacja etap etapa",
    "part: time": "time times t p pt proc processing duration dur run runtime cycle machining czas obrobki zeit dauer "
    "bearbeitungszeit tiempo tempo temps duree duracion duracao waktu sure время 时间",
    "part: setup": "setup setups s st changeover changeovers przezbrojenie przezbrojenia rustzeit ruestzeit "
    "rusten ruesten preparacion preparacao reglage attrezzaggio",
    "part: label": "id name names no nr num number code index idx label lp sr sl serial",
    "part: thing": "order orders ordered product part item",
    "part: filler": "on at for of in the per each unit piece pc work j required na en de",
    "part: other": "start starts begin end finish finished completion out idle wait waiting due deadline release ready "
    "arrival date weight priority cost price profit penalty total sum makespan cmax tardiness lateness flow "
    "sequence seq rank position speed rate capacity",
    "ordinal: 1": "first one i",
    "ordinal: 2": "second two ii",
    "ordinal: 3": "third three iii",
    "ordinal: 4": "iv",
    # Found anywhere in a text. They give no column a role; they only lead to a question.
    "of setups": "set_up change_over tool_change die_change mould_change mold_change make_ready rigging tooling "
    "preparation przezbr rüst ruest налад",
    "of counts": "qty quantit demand pieces pcs copies lot_size batch_size order_size run_size run_length menge "
    "anzahl ilość ilosc",
    "of families": "famil group",
    "of steps": "seq rout step operation order rank folge kolejn",
    "of units": "unit uom einheit jedn unidad",
    "of jobs": "order part item product article sku drawing",
    "of remarks": "customer client remark comment note status",
    "of money": "cost price",
    "of batches": "batches sub_lot lots splits",
    "of batch sizes": "capacity pallet container crate tray kanban",
    "of transport": "transport transfer transit travel move_time",
    "of sizes": "size qty quantit pieces pcs",
    "of all pieces": "total overall gesamt insgesamt łączn laczn razem całkowit suma toplam общ 合计 总",
    # Whole words, which also lead to a question.
    "for a setup": "prep",
    "for the work": "run runtime running proc process processing cycle",
    "for a step": "pos op",
    "for a transport": "lag",
    "for a limit": "max maximum maximal most limit",
    "for a size": "capacity",
    "for a lot": "lot batch order los auftrag",
    "for all pieces": "sum extended ext load workload order lot batch",
    "for one": "piece unit each pc ea cycle takt",
    "for a number": "number num no nr",
    "for a need": "required ordered needed open remaining outstanding",
    "for an amount": "parts units items amount balance number volume make build produce",
    "for what is owed": "due stock",
    "for a rate": "speed rate productivity leistung wydajność cadence",
    "for many pieces": "dozen dozens doz dz dutzend hundreds thousand thousands tsd tys k 100 1000 000",
    "for a pack": "box boxes carton cartons case cases crate crates pallet pallets pack packs",
    "for being free": "free_at free_from available_at available_from ready_at ready_from busy_until occupied_until",
    "for a base": "per basis base_qty base_quantity basic_qty basic_quantity ref_qty ref_quantity reference_qty "
    "reference_quantity basismenge",
    # The last word of a header whose numbers are something else. These never give a column a role or take one away,
    # and only spare the user a question. The first two kinds may end a longer word, and follow any other word.
    "else: surely": "date deadline priority cost price profit penalty revenue margin discount phone remark comment "
    "description predecessor postcode barcode importance urgency slack makespan tardiness lateness preis kosten termin "
    "datum nummer prioritat priorytet precio prioridad fecha",
    "else: measure": "weight diameter length width height depth thickness density temperature speed capacity stock "
    "status revision version gewicht",
    "else: surely, alone": "id code nr age due prio rev note notes sku ref sales cena prix eur usd gbp pln",
    "else: measure, alone": "area power temp mass waga peso kw kg g lb lbs mm cm",
    "else: thing": "customer customers client clients supplier suppliers operator operators colour colours color "
    "colors material materials drawing drawings location locations delivery kunde klient cliente po year month week "
    "day shift page value order part item product article",
    "else: numbered": "batch lot tool die mould mold invoice line row heat bin shelf program programme project "
    "oper pallet container contract ticket account catalog catalogue model reference document sheet plant site shop "
    "purchase",
    "else: modifier": "planned actual earliest latest expected estimated target promised requested confirmed net "
    "gross raw production current calendar shipping ship and to by",
    "foreign unit": "kg g lb lbs mm cm in l ml m2 m² m3 m³ kw kwh bar eur usd gbp chf pln",
    # Labels of rows that are no jobs.
    "sum": "total totals subtotal subtotals grandtotal sum sums suma razem ogółem łącznie summe zwischensumme "
    "gesamtsumme gesamt ergebnis gesamtergebnis somme soma totale totaal toplam jumlah celkem итог итого всего "
    "合计 总计 小计 合計 小計 \u03c3 \u2211 all_jobs",
    "mean": "average avg mean średnia mittelwert moyenne promedio",
    "finding": "makespan cmax idle sequence capacity available utilization utilisation median min max minimum maximum "
    "count stdev std_dev",
    "beside a sum": "sub sous grand for of all in per time times processing run work load workload machine machines "
    "jobs orders family group general général géneral genéral overall",
    # Units.
    "unit: milliseconds": "ms msec millis millisecond milliseconds",
    "unit: seconds": "s sec secs second seconds sek sekunden sekundy seg segundos secondes secondi detik sn saniye "
    "сек 秒",
    "unit: minutes": "m mn min mins minute minutes minuten minuty minut minutos minuti menit dk dakika мин 分 分钟",
    "unit: hours": "h hr hrs hour hours std stunde stunden godz godziny hora horas heure heures ore jam saat "
    "ч час 小时",
    "unit: days": "d day days tage dni dias jours giorni hari gun дни 天",
    "unit: weeks": "wk wks week weeks",
    "pieces": "pieces pc pcs parts units items jobs szt stk st stück pz pza pzas piezas pç pçs ud uds шт",
    "pieces after a number": "pieces pc pcs ea szt stk stück pz pzas шт",
    "one piece": "ea teil sztuka sztukę pieza pezzo pièce peça unidad unidade einheit component",
    "pieces: 2": "pair",
    "pieces: 12": "dozen doz dz dutzend",
    "pieces: 100": "hundred",
    "pieces: 1000": "thousand",
    "per": "per pro por par je",
    "rate: h": "uph pph",
    "rate: min": "ppm spm",
    "rate": "throughput output",
    # What cells say.
    "month": "jan feb mar apr may jun jul aug sep oct nov dec",
    "ditto": "\" '' 〃 -\"- -||- ditto",
    "yes or no": "yes no y n true false",
    "error": "#n/a #ref! #value! #div/0! #name? #num! #null! #spill! #calc! #error!",
}


@cache
def words(*meanings: str) -> frozenset[str]:
    """Those that have any of these meanings."""
    return frozenset(word for meaning in meanings for word in WORDS[meaning].split())


def by_word(section: str) -> dict[str, str]:
    """For each word under a heading such as "unit: hours", what follows the colon."""
    headings = [heading for heading in WORDS if heading.startswith(f"{section}: ")]
    return {word: heading.partition(": ")[2] for heading in headings for word in WORDS[heading].split()}


def any_of(choices: Iterable[str]) -> str:
    """A regular expression for these words, the longest first."""
    ordered = sorted(choices, key=lambda word: (-len(word), word))
    return "(?:" + "|".join(re.escape(word).replace("_", r"[\W_]?") for word in ordered) + ")"


@cache
def stems(*meanings: str) -> re.Pattern[str]:
    """Finds the words anywhere in a text."""
    return re.compile(any_of(words(*meanings)), re.IGNORECASE)


@cache
def whole(*meanings: str) -> re.Pattern[str]:
    """Finds the words where no letter touches them."""
    return re.compile(rf"(?<![^\W\d_]){any_of(words(*meanings))}(?![^\W\d_])", re.IGNORECASE)
