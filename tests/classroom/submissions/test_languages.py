"""An export reads the same in any language. Finnish and Turkish stand for those whose words are not listed."""

import csv
import io
from datetime import datetime

import pytest

from grader.classroom.people.roster import load_roster
from grader.classroom.results.gradebooks import Column, gradebook_upload
from grader.errors import GraderError
from tests.classroom.samples import DATA, answers, read, warned, write
from tests.classroom.small_class import graded, scores

RIGHT = ("460 lbf", "1615,5", "1,01")
EVENING = datetime(2026, 9, 4, 21, 5)
DEADLINE = 'deadline = 2026-09-04T21:00:00\nlate_penalty = "50 %"'


def table(*rows):
    text = io.StringIO()
    csv.writer(text).writerows(row.split("|") if isinstance(row, str) else row for row in rows)
    return text.getvalue()


QUIZZES = {
    "de": (
        "Nachname|Vorname|E-Mail-Adresse|Status|Begonnen am|Beendet|Verbrauchte Zeit|Bewertung/10,00",
        "Frage|Antwort|Richtige Antwort|Beendet|In Bearbeitung|Gesamtdurchschnitt|4. September 2026  21:05",
    ),
    "fr": (
        "Nom|Prénom|Adresse de courriel|État|Commencé le|Terminé|Temps utilisé|Note/10,00",
        "Question|Réponse|Réponse juste|Terminé|En cours|Moyenne globale|4 septembre 2026  21:05",
    ),
    "es": (
        "Apellido(s)|Nombre|Dirección de correo|Estado|Comenzado el|Finalizado|Tiempo requerido|Calificación/10,00",
        "Pregunta|Respuesta|Respuesta correcta|Finalizado|Atrasado|Promedio general|4 de septiembre de 2026  21:05",
    ),
    "pt": (
        "Sobrenome|Nome|Endereço de email|Estado|Iniciado em|Completo|Tempo utilizado|Avaliar/10,00",
        "Questão|Resposta|Resposta certa|Finalizada|Em progresso|Média geral|4 setembro 2026  21:05 PM",
    ),
    "fi": (
        "Sukunimi|Etunimi|Sähköpostiosoite|Tila|Aloitettiin|Suoritettu|Suorituskerran kesto|Arvosana/10,00",
        "Kysymys|Vastaus|Oikea vastaus|Palautettu|Meneillään|Keskiarvo|4.9.2026 21.05",
    ),
}


@pytest.mark.parametrize("ticked", [(1,), (0, 1), (1, 2), (0, 1, 2)])
@pytest.mark.parametrize("language", QUIZZES)
def test_moodle_quiz(tmp_path, language, ticked):
    lead, words = QUIZZES[language]
    *kinds, done, open, average, time = words.split("|")

    def cells(*responses):
        return [("Wie groß ist es?", response, "7")[kind] for response in responses for kind in ticked]

    found = read(
        tmp_path,
        table(
            [*lead.split("|"), *(f"{kinds[kind]} {number}" for number in (1, 2, 3) for kind in ticked)],
            ["Alder", "Student", "a@x.eu", "", time, time, "1 min", "", *cells("400 lbf", *RIGHT[1:])],
            ["Alder", "Student", "", done, time, time, "1 min", "3,00", *cells(RIGHT[0], "", "")],
            ["Alder", "Student", "a@x.eu", open, time, "-", "-", "-", *cells("1", "-", "-")],
            [average, "", "", "", "", "", "", "3,00", *[""] * 3 * len(ticked)],
        ),
    )
    assert answers(found) == [("a@x.eu", *RIGHT)]
    assert (found.attempts[0].name, found.attempts[0].submitted) == ("Student Alder", EVENING)
    assert not warned(found, "matches no ask")


@pytest.mark.parametrize(
    "cell", ["Teil 1: {}; Teil 2: {}; Teil 3: {}", "partie 1\xa0: {} ; partie 2\xa0: {} ; partie 3\xa0: {}"]
)
def test_a_cloze_question(tmp_path, cell):
    time = "4 septembre 2026  21:05"
    rows = f"{QUIZZES['fr'][0]}|Réponse 1", f"A|B|a@x.eu|Terminé|{time}|{time}|1 s|0|{cell.format(*RIGHT)}"
    assert answers(read(tmp_path, table(*rows))) == [("a@x.eu", *RIGHT)]


def test_the_grades_report_is_refused(tmp_path):
    time = "4. Mai 2026  21:05"
    rows = f"{QUIZZES['de'][0]}|F. 1 /1,00|F. 2 /1,00|F. 3 /1,00", f"A|B|a@x.eu|Beendet|{time}|{time}|1 s|3|1|1|1"
    with pytest.raises(GraderError, match="Grades report"):
        read(tmp_path, table(*rows))


def test_a_month_in_an_unknown_language_stops_grading_only_if_there_is_a_deadline(tmp_path):
    time = "4. marraskuuta 2026  21:05"
    text = table(f"{QUIZZES['fi'][0]}|Vastaus 1|Vastaus 2", f"A|B|a@x.eu|Palautettu|{time}|{time}|1 s|0|20|30")
    assert scores(graded(tmp_path, text)) == {"a@x.eu": 2}
    with pytest.raises(GraderError, match=r"row 2: cannot read the time `4\. marraskuuta"):
        graded(tmp_path, text, settings=DEADLINE)


WORKSHEETS = {
    "de": (
        "ID|Vollständiger Name|E-Mail-Adresse|Status|Bewertung|Bestwertung|Bewertung kann geändert werden"
        "|Zuletzt geändert (Abgabe)|Texteingabe online|Zuletzt geändert (Bewertung)|Feedback als Kommentar",
        "Teilnehmer/in|Zur Bewertung abgegeben|Entwurf (nicht abgegeben)|5 Minuten zu spät"
        "|Verlängertes Abgabeende bis: Montag, 7. September 2026, 12:00|Freitag, 4. September 2026, 21:05",
    ),
    "fr": (
        "Identifiant|Nom complet|Adresse de courriel|Statut|Note|Note maximale|La note peut être modifiée"
        "|Dernière modification (remise)|Texte en ligne|Dernière modification (note)|Feedback par commentaires",
        "Participant|Remis pour évaluation|Brouillon (non remis)|En retard de 5 min"
        "|Prolongation accordée jusqu'au\xa0: mardi 8 septembre 2026, 12:00|vendredi 4 septembre 2026, 21:05",
    ),
    "es": (
        "Identificador|Nombre completo|Dirección de correo|Estado|Calificación|Calificación máxima"
        "|La calificación puede ser cambiada|Última modificación (entrega)|Texto en línea"
        "|Última modificación (calificación)|Comentarios de retroalimentación",
        "Participante|Enviado para calificar|Borrador (no enviado)|5 minutos después"
        "|Se otorgó extensión hasta: martes, 8 de septiembre de 2026, 12:00|viernes, 4 de septiembre de 2026, 21:05",
    ),
    "pt": (
        "Identificador|Nome completo|Endereço de email|Status|Nota|Nota máxima|Nota pode ser alterada"
        "|Última modificação (envio)|Texto online|Última modificação (nota)|Comentários de feedback",
        "Participante |Enviado para avaliação|Rascunho (não enviado)|5 minutos atrasado"
        "|Prazo prolongado até terça, 8 set 2026, 12:00|sexta, 4 set 2026, 21:05",
    ),
    "fi": (
        "Tunniste|Koko nimi|Sähköposti|Tila|Arvosana|Maksimi|Voi muuttaa|Muokattu|Teksti|Arvioitu|Palaute",
        "Osallistuja |Lähetetty|Luonnos|myöhässä|Lisäaika|4.9.2026 21.05",
    ),
}


def worksheet(language):
    header, words = WORKSHEETS[language]
    participant, done, draft, late, extended, time = words.split("|")
    states = {"a": f"{done} - {late} - ", "b": f"{done} - {extended} -  - ", "c": f"{draft} -  - "}
    rows = [
        f"{participant}7{n}|{who}|{who}@x.eu|{states[who]}||2,00|Ja|{time}|a = 20 Nb = 30,0|-|"
        for n, who in enumerate(states)
    ]
    return table(header, *rows)


@pytest.mark.parametrize("settings", [DEADLINE, 'late_penalty = "50 %"'])
@pytest.mark.parametrize("language", ["de", "fr", "es", "pt"])
def test_moodle_worksheet(tmp_path, language, settings):
    assert scores(graded(tmp_path, worksheet(language), settings=settings)) == {"a@x.eu": 1, "b@x.eu": 2}


@pytest.mark.parametrize("language", ["de", "fr", "es", "pt"])
def test_a_worksheet_goes_back_in_its_language(tmp_path, language):
    roster = load_roster(write(tmp_path / "roster.csv", worksheet(language)))
    header, row = csv.reader(
        gradebook_upload(roster, [Column({"a@x.eu": (1, "ok")}, 2, "HW")]).content.decode("utf-8-sig").splitlines()
    )
    assert ("|".join(header), row[4], row[-1]) == (WORKSHEETS[language][0], "1.00", "ok")


def test_a_worksheet_whose_states_are_unknown_is_refused(tmp_path):
    with pytest.raises(GraderError, match="set your Moodle language to English"):
        graded(tmp_path, worksheet("fi"))


@pytest.mark.parametrize(
    ("lead", "nobody"),
    [
        ("ID|Startzeit|Fertigstellungszeit|E-Mail|Name", "anonymous"),
        ("ID|Heure de début|Heure de fin|Adresse de messagerie|Nom", "anonyme"),
        ("Id|Hora de inicio|Hora de finalización|Correo electrónico|Nombre", "anónimo"),
        ("ID|Hora de início|Hora de conclusão|Email|Nome", "anônima"),
        ("Kimlik|Başlangıç saati|Tamamlama saati|E-posta|Ad", "anonim"),
    ],
)
def test_microsoft_forms(tmp_path, lead, nobody):
    header = f"{lead}|By|Puan - By|Geri bildirim - By|Mmax|n"
    rows = [f"{who}|{RIGHT[0]}|1||{RIGHT[1]}|{RIGHT[2]}" for who in ("a@x.eu|Ann", f"{nobody}|")]
    times = "04/09/2026 20:00|04/09/2026 21:05"
    found = read(tmp_path, table(header, f"412|{times}|{rows[0]}", f"450|{times}|{rows[1]}"))
    assert answers(found) == [("a@x.eu", *RIGHT), ("", *RIGHT)]
    assert found.attempts[0].submitted == EVENING and len(found.warnings) == 1 and warned(found, "day first")


@pytest.mark.parametrize(
    ("lead", "time"),
    [
        ("Zeitstempel|Nutzername", "2026/09/04 9:05:00 nachm. MESZ"),
        ("Horodateur|Adresse e-mail", "2026/09/04 9:05:00 PM UTC+2"),
        ("Marca temporal|Dirección de correo electrónico", "2026/09/04 9:05:00 p.\xa0m. GMT+2"),
        ("Carimbo de data/hora|Nome de usuário", "2026/09/04 9:05:00 da tarde GMT+2"),
        ("Zaman damgası|Kullanıcı adı", "2026/09/04 21:05:00 GMT+2"),
    ],
)
def test_google_forms(tmp_path, lead, time):
    header = f"{lead}|By|By [Puan]|By [Geri bildirim]|Mmax|n"
    found = read(tmp_path, table(header, f"{time}|a@x.eu|{RIGHT[0]}|1,00 / 1||{RIGHT[1]}|{RIGHT[2]}"))
    assert answers(found) == [("a@x.eu", *RIGHT)] and not warned(found, "matches no ask")
    assert found.attempts[0].submitted.isoformat() == "2026-09-04T21:05:00+02:00"


@pytest.mark.parametrize("name", ["canvas_student_analysis.csv", "canvas_new_quizzes_student_analysis.csv"])
def test_canvas_needs_none_of_its_own_headers(tmp_path, name):
    header, *rows = csv.reader(io.StringIO((DATA / name).read_text("utf-8-sig")))
    backwards = [cell if cell[:1].isdigit() or ":" in cell else f"ü{cell[::-1]}" for cell in header]
    english, foreign = (read(tmp_path, table(own, *rows)) for own in (header, backwards))
    assert (foreign.attempts, foreign.warnings) == (english.attempts, english.warnings)


def test_a_table_of_ones_own(tmp_path):
    text = "Matrikelnummer;Datum;Uhrzeit;Frage;Antwort;Einheit\n650001;04.09.2026;21:05;By;2046;N\nSumme;;;;1;"
    found = read(tmp_path, text)
    assert (answers(found), found.attempts[0].submitted) == ([("650001", "2046 N", "", "")], EVENING)


@pytest.mark.parametrize(
    "title",
    [
        "Geben Sie By in kN an.",
        "Berechnen Sie By in kN für n = 2",
        "Calculez By (en kN)",
        "¿Cuál es la reacción By en kN?",
        "Calcule a reação By em kN",
        "By en kN",
    ],
)
def test_a_question_names_its_ask_and_its_unit(tmp_path, title):
    assert answers(read(tmp_path, table(f"id|{title}", "x|2"))) == [("x", "2 kN", "", "")]


@pytest.mark.parametrize("kept", ["Beendet", "Begonnen|Beendet", "Beendet|Begonnen|Dauer", "Iniziato|Completato|Tempo"])
def test_a_quiz_report_with_columns_deleted_or_moved(tmp_path, kept):
    done, open = "4. Sep 2026  21:05", {"Beendet": "-", "Completato": "-"}
    rows = [
        [
            "a@x.eu",
            "Bo",
            state,
            *("1 s" if own in ("Dauer", "Tempo") else ends.get(own, done) for own in kept.split("|")),
            *typed,
        ]
        for state, ends, typed in (("Fertig", {}, RIGHT), ("Offen", open, ("1", "2", "3")))
    ]
    assert answers(read(tmp_path, table(f"E-Mail|Name|Status|{kept}|Antwort 1|Antwort 2|Antwort 3", *rows))) == [
        ("a@x.eu", *RIGHT)
    ]


def test_a_worksheet_with_its_columns_reversed(tmp_path):
    rows = [row[::-1] for row in csv.reader(io.StringIO(worksheet("fr")))]
    assert scores(graded(tmp_path, table(*rows), settings=DEADLINE)) == {"a@x.eu": 1, "b@x.eu": 2}


def test_a_locked_grade_is_known_in_a_translated_worksheet(tmp_path):
    roster = load_roster(write(tmp_path / "roster.csv", worksheet("de").replace(",Ja,", ",Nein,", 1)))
    assert warned(gradebook_upload(roster, [Column({"a@x.eu": (1, "")}, 2, "HW")]), "locked", "a@x.eu")
