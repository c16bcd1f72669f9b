# German. This translation is model-written.

## Issues, by code

mannerly-invalid = Dieser Wert ist ungültig
mannerly-required = Dieses Feld ist ein Pflichtfeld
mannerly-null = Dieses Feld darf nicht null sein
mannerly-type = { $expected ->
    [string] Muss ein Text sein
    [text] Muss ein Text sein
    [password] Muss ein Text sein
    [boolean] Muss true oder false sein
    [integer] Muss eine ganze Zahl sein
    [number] Muss eine Zahl sein
    [decimal] Muss eine Dezimalzahl sein
    [date] Muss ein Datum wie 2026-12-31 sein
    [time] Muss eine Uhrzeit wie 14:30 sein
    [datetime] Muss ein Datum mit Uhrzeit und UTC-Versatz wie 2026-12-31T14:30:00Z sein
    [list] Muss eine Liste sein
    [object] Muss ein Objekt sein
    [map] Muss ein Objekt sein
   *[other] Muss vom Typ { $expected } sein
}
mannerly-parse = { $expected ->
    [boolean] Geben Sie „yes“ (ja) oder „no“ (nein) ein
    [integer] Geben Sie eine ganze Zahl ein
    [number] Geben Sie eine Zahl ein
    [decimal] Geben Sie eine Zahl ein
    [date] Geben Sie ein Datum wie 2026-12-31 ein
    [time] Geben Sie eine Uhrzeit wie 14:30 ein
    [datetime] Geben Sie Datum und Uhrzeit mit UTC-Versatz ein, etwa 2026-12-31T14:30:00Z
   *[other] Dieser Wert konnte nicht gelesen werden
}
mannerly-parse-ambiguous = Dieses Datum ist mehrdeutig. Beginnen Sie mit dem Jahr, etwa 2026-12-31
mannerly-one_of = Entspricht keiner der erlaubten Formen
mannerly-unknown_field = Dieses Feld ist hier nicht vorgesehen
mannerly-unavailable = Die Prüfung war nicht möglich. Versuchen Sie es erneut
mannerly-overflow = Das Ergebnis hat zu viele Stellen
mannerly-truthy = Hier ist ein Wert erforderlich
mannerly-falsy = Muss leer, 0 oder false sein
mannerly-checked = Muss angekreuzt sein
mannerly-unchecked = Darf nicht angekreuzt sein
mannerly-empty = Muss leer sein
mannerly-not_empty = Darf nicht leer sein
mannerly-not_null = Hier ist ein Wert erforderlich
mannerly-equal_to = Muss { $expected } sein
mannerly-not_equal_to = Darf nicht { $expected } sein
mannerly-element_of = Wählen Sie einen der erlaubten Werte
mannerly-type_of = Muss vom Typ { $expected } sein
mannerly-less_than = Muss kleiner als { $expected } sein
mannerly-at_most = Darf höchstens { $expected } sein
mannerly-greater_than = Muss größer als { $expected } sein
mannerly-at_least = Muss mindestens { $expected } sein
mannerly-between = Muss zwischen { $min } und { $max } liegen
mannerly-multiple_of = Muss ein Vielfaches von { $expected } sein
mannerly-number_set = { $expected ->
    [natural] Muss eine ganze Zahl ab 1 sein
    [non_negative_integer] Muss eine ganze Zahl ab 0 sein
    [negative_integer] Muss eine ganze Zahl unter 0 sein
    [non_positive_integer] Muss eine ganze Zahl bis einschließlich 0 sein
    [integer] Muss eine ganze Zahl sein
    [positive_fraction] Muss eine positive, nicht ganze Zahl sein
    [negative_fraction] Muss eine negative, nicht ganze Zahl sein
    [fraction] Muss eine Zahl mit Nachkommastellen sein
   *[real] Muss eine Zahl sein
}
mannerly-numeric = Muss eine Zahl sein
mannerly-length_of = Muss genau { $expected } Zeichen lang sein
mannerly-length_at_least = Muss mindestens { $expected } Zeichen lang sein
mannerly-length_at_most = Darf höchstens { $expected } Zeichen lang sein
mannerly-length_of-items = Muss genau { $expected } { $expected ->
    [one] Eintrag
   *[other] Einträge
} haben
mannerly-length_at_least-items = Muss mindestens { $expected } { $expected ->
    [one] Eintrag
   *[other] Einträge
} haben
mannerly-length_at_most-items = Darf höchstens { $expected } { $expected ->
    [one] Eintrag
   *[other] Einträge
} haben
mannerly-length_of-bytes = Muss genau { $expected } Byte lang sein
mannerly-length_at_least-bytes = Muss mindestens { $expected } Byte lang sein
mannerly-length_at_most-bytes = Darf höchstens { $expected } Byte lang sein
mannerly-regexp = Hat nicht das erwartete Format
mannerly-email = Muss eine E-Mail-Adresse sein
mannerly-url = Muss eine Webadresse sein, die mit http:// oder https:// beginnt
mannerly-unique = Darf keinen Eintrag doppelt enthalten
mannerly-unique-row = Ein anderer Eintrag hat denselben Wert
mannerly-required_keys = Muss diese Schlüssel enthalten: { $expected }
mannerly-allowed_keys = Darf nur diese Schlüssel enthalten: { $expected }
mannerly-schema = Entspricht nicht dem Schema
mannerly-all_equal = Diese Werte müssen übereinstimmen
mannerly-all_distinct = Diese Werte müssen alle verschieden sein
mannerly-ascending = Diese Werte müssen aufsteigend geordnet sein
mannerly-not = Dieser Wert ist nicht erlaubt
mannerly-assert = Dies passt nicht zu den anderen Angaben
mannerly-remote = Dieser Wert wurde nicht akzeptiert
mannerly-exclusive = Eine dieser Angaben schließt die anderen aus. Wählen Sie diese oder die anderen ab
mannerly-file = Diese Datei ist nicht mehr verfügbar. Entfernen Sie sie und laden Sie sie erneut hoch
mannerly-file-named = „{ $name }“ ist nicht mehr verfügbar. Entfernen Sie die Datei und laden Sie sie erneut hoch
mannerly-file-size = Die Datei darf höchstens { $size } { $unit } groß sein
mannerly-file-type = Die Datei muss einen dieser Typen haben: { $expected }
mannerly-file-empty = Die Datei ist leer
mannerly-file-limit = Zu viele Dateien warten auf das Absenden. Senden Sie das Formular ab oder versuchen Sie es später erneut
mannerly-file-failed = Die Datei konnte nicht hochgeladen werden. Versuchen Sie es erneut

## The report of a check

mannerly-report-root = (der gesamte Wert)
mannerly-report-warning = Warnung
mannerly-report-expected = erwartet
mannerly-report-found = gefunden

## The web page

mannerly-page-title = Formular
mannerly-page-submit = Absenden
mannerly-page-next = Weiter
mannerly-page-back = Zurück
mannerly-page-refresh = Formular aktualisieren
mannerly-page-undo = Rückgängig
mannerly-page-redo = Wiederholen
mannerly-page-progress = Schritte
mannerly-page-choose = Auswählen …
mannerly-page-yes = Ja
mannerly-page-no = Nein
mannerly-page-none = Keine Angabe
mannerly-page-offset = Zeitzone
mannerly-page-row = Eintrag
mannerly-page-add = Hinzufügen
mannerly-page-add-item = { $item } hinzufügen
mannerly-page-remove = Entfernen
mannerly-page-up = Nach oben
mannerly-page-down = Nach unten
mannerly-page-removed = Entfernt
mannerly-page-moved-up = Nach oben verschoben
mannerly-page-moved-down = Nach unten verschoben
mannerly-page-pending = Wird geprüft …
mannerly-page-passed = Geprüft
mannerly-page-retry = Erneut prüfen
mannerly-page-summary = Es gibt ein Problem
mannerly-page-done = Vielen Dank
mannerly-page-received = Ihre Angaben sind eingegangen.
mannerly-page-offline = Sie sind offline. Ihre Eingaben bleiben erhalten und werden geprüft, sobald die Verbindung wieder steht.
mannerly-page-unsent = Es wurde nichts gesendet, da Sie offline sind. Versuchen Sie es erneut, sobald die Verbindung wieder steht.
mannerly-page-unknown = Die Verbindung wurde unterbrochen. Ob das Formular angekommen ist, ist unbekannt. Prüfen Sie das, bevor Sie es erneut senden.
mannerly-page-unsaved = Ihre letzten Änderungen sind nicht als Entwurf gespeichert. Sie können weiterhin absenden, lassen Sie diese Seite aber geöffnet.
mannerly-page-expired = Ihr Entwurf ist abgelaufen oder wurde nicht gefunden. Das Formular beginnt von vorn.
mannerly-page-unloaded = Ihr Entwurf konnte gerade nicht geladen werden. Sobald es möglich ist, ergänzt er, was Sie leer lassen.
mannerly-page-outdated = Dieses Formular wurde seit dem Öffnen der Seite geändert und kann nicht gesendet werden. Kopieren Sie, was Sie brauchen, und laden Sie die Seite neu.
mannerly-page-changed = Dieses Formular wurde seit dem Öffnen der Seite geändert. Prüfen Sie Ihre Angaben, bevor Sie es senden.
mannerly-page-explain = Erklärung
mannerly-page-explain-field = Feld
mannerly-page-or = oder
mannerly-page-search = Suchen
mannerly-page-searching = Suche läuft…
mannerly-page-search-failed = Die Suche ist fehlgeschlagen. Versuchen Sie es erneut
mannerly-page-search-none = Keine Treffer
mannerly-page-search-found = Treffer: { $count }
mannerly-page-search-more = Nur die ersten { $count } werden angezeigt. Tippen Sie weiter, um die Suche einzugrenzen
mannerly-page-count-limit = Sie können bis zu { $count } Zeichen eingeben
mannerly-page-count-left = Noch { $count } Zeichen übrig
mannerly-page-count-over = { $count } Zeichen zu viel
mannerly-page-file-limit = Bis zu { $size } { $unit }
mannerly-page-uploading = Wird hochgeladen
mannerly-page-uploaded = Hochgeladen
mannerly-page-cancel = Abbrechen
mannerly-page-upload-again = Erneut versuchen
mannerly-page-review = Angaben prüfen
mannerly-page-change = Ändern
mannerly-page-unanswered = Keine Angabe
mannerly-page-again = Passwörter bleiben zwischen den Seiten nicht erhalten. Geben Sie sie vor dem Absenden erneut ein
