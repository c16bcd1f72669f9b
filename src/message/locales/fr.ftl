# French. This translation is model-written.

## Issues, by code

mannerly-invalid = Cette valeur n’est pas valide
mannerly-required = Ce champ est obligatoire
mannerly-null = Ce champ ne peut pas valoir null
mannerly-type = { $expected ->
    [string] Doit être du texte
    [text] Doit être du texte
    [password] Doit être du texte
    [boolean] Doit être vrai ou faux
    [integer] Doit être un nombre entier
    [number] Doit être un nombre
    [decimal] Doit être un nombre décimal
    [date] Doit être une date, par exemple 2026-12-31
    [time] Doit être une heure, par exemple 14:30
    [datetime] Doit être une date et une heure avec décalage horaire, par exemple 2026-12-31T14:30:00Z
    [list] Doit être une liste
    [object] Doit être un objet
    [map] Doit être un objet
   *[other] Doit être de type { $expected }
}
mannerly-parse = { $expected ->
    [boolean] Saisissez « yes » (oui) ou « no » (non)
    [integer] Saisissez un nombre entier
    [number] Saisissez un nombre
    [decimal] Saisissez un nombre
    [date] Saisissez une date, par exemple 2026-12-31
    [time] Saisissez une heure, par exemple 14:30
    [datetime] Saisissez une date et une heure avec décalage horaire, par exemple 2026-12-31T14:30:00Z
   *[other] Cette valeur n’a pas pu être lue
}
mannerly-parse-ambiguous = Cette date est ambiguë. Commencez par l’année, par exemple 2026-12-31
mannerly-one_of = Ne correspond à aucune des formes autorisées
mannerly-unknown_field = Ce champ n’est pas attendu ici
mannerly-unavailable = La vérification n’a pas abouti. Réessayez
mannerly-overflow = Le résultat comporte trop de chiffres
mannerly-truthy = Une valeur est requise
mannerly-falsy = Doit être vide, égal à zéro ou faux
mannerly-checked = Cette case doit être cochée
mannerly-unchecked = Cette case ne doit pas être cochée
mannerly-empty = Doit être vide
mannerly-not_empty = Ne doit pas être vide
mannerly-not_null = Une valeur est requise
mannerly-equal_to = Doit être égal à { $expected }
mannerly-not_equal_to = Doit être différent de { $expected }
mannerly-element_of = Choisissez l’une des valeurs autorisées
mannerly-type_of = Doit être de type { $expected }
mannerly-less_than = Doit être inférieur à { $expected }
mannerly-at_most = Doit être inférieur ou égal à { $expected }
mannerly-greater_than = Doit être supérieur à { $expected }
mannerly-at_least = Doit être supérieur ou égal à { $expected }
mannerly-between = Doit être compris entre { $min } et { $max }
mannerly-multiple_of = Doit être un multiple de { $expected }
mannerly-number_set = { $expected ->
    [natural] Doit être un nombre entier supérieur ou égal à 1
    [non_negative_integer] Doit être un nombre entier supérieur ou égal à 0
    [negative_integer] Doit être un nombre entier inférieur à 0
    [non_positive_integer] Doit être un nombre entier inférieur ou égal à 0
    [integer] Doit être un nombre entier
    [positive_fraction] Doit être un nombre positif non entier
    [negative_fraction] Doit être un nombre négatif non entier
    [fraction] Doit être un nombre non entier
   *[real] Doit être un nombre
}
mannerly-numeric = Doit être un nombre
mannerly-length_of = Doit contenir exactement { $expected } { $expected ->
    [one] caractère
   *[other] caractères
}
mannerly-length_at_least = Doit contenir au moins { $expected } { $expected ->
    [one] caractère
   *[other] caractères
}
mannerly-length_at_most = Doit contenir au plus { $expected } { $expected ->
    [one] caractère
   *[other] caractères
}
mannerly-length_of-items = Doit contenir exactement { $expected } { $expected ->
    [one] élément
   *[other] éléments
}
mannerly-length_at_least-items = Doit contenir au moins { $expected } { $expected ->
    [one] élément
   *[other] éléments
}
mannerly-length_at_most-items = Doit contenir au plus { $expected } { $expected ->
    [one] élément
   *[other] éléments
}
mannerly-length_of-bytes = Doit occuper exactement { $expected } { $expected ->
    [one] octet
   *[other] octets
}
mannerly-length_at_least-bytes = Doit occuper au moins { $expected } { $expected ->
    [one] octet
   *[other] octets
}
mannerly-length_at_most-bytes = Doit occuper au plus { $expected } { $expected ->
    [one] octet
   *[other] octets
}
mannerly-regexp = N’est pas au format attendu
mannerly-email = Doit être une adresse e-mail
mannerly-url = Doit être une adresse web commençant par http:// ou https://
mannerly-unique = Ne doit pas contenir de doublons
mannerly-unique-row = Un autre élément a la même valeur
mannerly-required_keys = Doit contenir ces clés : { $expected }
mannerly-allowed_keys = Ne peut contenir que ces clés : { $expected }
mannerly-schema = Ne respecte pas le schéma
mannerly-all_equal = Ces valeurs doivent être identiques
mannerly-all_distinct = Ces valeurs doivent toutes être différentes
mannerly-ascending = Ces valeurs doivent être dans l’ordre croissant
mannerly-not = Cette valeur n’est pas autorisée
mannerly-assert = Cela ne concorde pas avec les autres réponses
mannerly-remote = Cette valeur n’a pas été acceptée
mannerly-exclusive = L’un de ces choix exclut les autres. Décochez-le, ou décochez les autres
mannerly-file = Ce fichier n’est plus disponible. Retirez-le et envoyez-le à nouveau
mannerly-file-named = « { $name } » n’est plus disponible. Retirez-le et envoyez-le à nouveau
mannerly-file-size = Le fichier ne doit pas dépasser { $size } { $unit ->
    [GB] Go
    [MB] Mo
    [KB] Ko
   *[B] octets
}
mannerly-file-type = Le fichier doit être de l’un de ces types : { $expected }
mannerly-file-empty = Le fichier est vide
mannerly-file-limit = Trop de fichiers sont en attente. Envoyez le formulaire ou réessayez plus tard
mannerly-file-failed = Le fichier n’a pas pu être envoyé. Réessayez

## The report of a check

mannerly-report-root = (la valeur entière)
mannerly-report-warning = avertissement
mannerly-report-expected = attendu
mannerly-report-found = trouvé

## The web page

mannerly-page-title = Formulaire
mannerly-page-submit = Envoyer
mannerly-page-next = Suivant
mannerly-page-back = Retour
mannerly-page-refresh = Actualiser le formulaire
mannerly-page-undo = Annuler
mannerly-page-redo = Rétablir
mannerly-page-progress = Étapes
mannerly-page-choose = Choisir…
mannerly-page-yes = Oui
mannerly-page-no = Non
mannerly-page-none = Aucun
mannerly-page-offset = Fuseau horaire
mannerly-page-row = Entrée
mannerly-page-add = Ajouter
mannerly-page-add-item = Ajouter : { $item }
mannerly-page-remove = Supprimer
mannerly-page-up = Monter
mannerly-page-down = Descendre
mannerly-page-removed = Entrée supprimée
mannerly-page-moved-up = Entrée déplacée vers le haut
mannerly-page-moved-down = Entrée déplacée vers le bas
mannerly-page-pending = Vérification…
mannerly-page-passed = Vérifié
mannerly-page-retry = Vérifier à nouveau
mannerly-page-summary = Il y a un problème
mannerly-page-done = Merci
mannerly-page-received = Vos réponses ont bien été reçues.
mannerly-page-offline = Vous êtes hors ligne. Votre saisie est conservée et sera vérifiée au retour de la connexion.
mannerly-page-unsent = Rien n’a été envoyé, car vous êtes hors ligne. Réessayez au retour de la connexion.
mannerly-page-unknown = La connexion a été perdue : on ignore si le formulaire a été reçu. Vérifiez avant de le renvoyer.
mannerly-page-unsaved = Vos dernières modifications ne sont pas enregistrées dans le brouillon. L’envoi reste possible, mais gardez cette page ouverte.
mannerly-page-expired = Votre brouillon a expiré ou est introuvable : le formulaire repart de zéro.
mannerly-page-unloaded = Votre brouillon n’a pas pu être chargé pour le moment. Dès que possible, il complétera ce que vous laissez vide.
mannerly-page-outdated = Ce formulaire a changé depuis l’ouverture de la page et ne peut pas être envoyé. Copiez ce dont vous avez besoin, puis rechargez la page.
mannerly-page-changed = Ce formulaire a changé depuis l’ouverture de la page. Vérifiez vos réponses avant de l’envoyer.
mannerly-page-explain = Explication
mannerly-page-explain-field = Champ
mannerly-page-or = ou
mannerly-page-search = Rechercher
mannerly-page-searching = Recherche…
mannerly-page-search-failed = La recherche a échoué. Réessayez
mannerly-page-search-none = Aucun résultat
mannerly-page-search-found = Résultats : { $count }
mannerly-page-search-more = Seuls les { $count } premiers sont affichés. Continuez à saisir pour affiner
mannerly-page-count-limit = Vous pouvez saisir jusqu’à { $count } { $count ->
    [one] caractère
   *[other] caractères
}
mannerly-page-count-left = Il vous reste { $count } { $count ->
    [one] caractère
   *[other] caractères
}
mannerly-page-count-over = Vous avez { $count } { $count ->
    [one] caractère
   *[other] caractères
} de trop
mannerly-page-file-limit = Jusqu’à { $size } { $unit ->
    [GB] Go
    [MB] Mo
    [KB] Ko
   *[B] octets
}
mannerly-page-uploading = Envoi en cours
mannerly-page-uploaded = Envoyé
mannerly-page-cancel = Annuler
mannerly-page-upload-again = Réessayer
mannerly-page-review = Vérifiez vos réponses
mannerly-page-change = Modifier
mannerly-page-unanswered = Non renseigné
mannerly-page-again = Les mots de passe ne sont pas conservés d’une page à l’autre. Saisissez-les de nouveau avant d’envoyer
