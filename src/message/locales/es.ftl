# Spanish. This translation is model-written.

## Issues, by code

mannerly-invalid = Este valor no es válido
mannerly-required = Este campo es obligatorio
mannerly-null = Este campo no puede ser nulo
mannerly-type = { $expected ->
    [string] Debe ser un texto
    [text] Debe ser un texto
    [password] Debe ser un texto
    [boolean] Debe ser verdadero o falso
    [integer] Debe ser un número entero
    [number] Debe ser un número
    [decimal] Debe ser un número decimal
    [date] Debe ser una fecha como 2026-12-31
    [time] Debe ser una hora como 14:30
    [datetime] Debe ser una fecha y hora con diferencia horaria, como 2026-12-31T14:30:00Z
    [list] Debe ser una lista
    [object] Debe ser un objeto
    [map] Debe ser un objeto
   *[other] Debe ser de tipo { $expected }
}
mannerly-parse = { $expected ->
    [boolean] Introduzca «yes» (sí) o «no»
    [integer] Introduzca un número entero
    [number] Introduzca un número
    [decimal] Introduzca un número
    [date] Introduzca una fecha como 2026-12-31
    [time] Introduzca una hora como 14:30
    [datetime] Introduzca una fecha y hora con diferencia horaria, como 2026-12-31T14:30:00Z
   *[other] No se ha podido leer este valor
}
mannerly-parse-ambiguous = Esta fecha es ambigua. Escriba primero el año, como en 2026-12-31
mannerly-one_of = No coincide con ninguna de las formas permitidas
mannerly-unknown_field = Este campo no se admite aquí
mannerly-unavailable = No se ha podido comprobar. Inténtelo de nuevo
mannerly-overflow = El resultado tiene demasiados dígitos
mannerly-truthy = Se necesita un valor
mannerly-falsy = Debe estar vacío, ser cero o ser falso
mannerly-checked = Debe marcar esta casilla
mannerly-unchecked = No debe marcar esta casilla
mannerly-empty = Debe estar vacío
mannerly-not_empty = No puede estar vacío
mannerly-not_null = Se necesita un valor
mannerly-equal_to = Debe ser { $expected }
mannerly-not_equal_to = No puede ser { $expected }
mannerly-element_of = Elija uno de los valores permitidos
mannerly-type_of = Debe ser de tipo { $expected }
mannerly-less_than = Debe ser menor que { $expected }
mannerly-at_most = Debe ser como máximo { $expected }
mannerly-greater_than = Debe ser mayor que { $expected }
mannerly-at_least = Debe ser como mínimo { $expected }
mannerly-between = Debe estar entre { $min } y { $max }
mannerly-multiple_of = Debe ser múltiplo de { $expected }
mannerly-number_set = { $expected ->
    [natural] Debe ser un número entero mayor o igual que 1
    [non_negative_integer] Debe ser un número entero mayor o igual que 0
    [negative_integer] Debe ser un número entero menor que 0
    [non_positive_integer] Debe ser un número entero menor o igual que 0
    [integer] Debe ser un número entero
    [positive_fraction] Debe ser un número positivo no entero
    [negative_fraction] Debe ser un número negativo no entero
    [fraction] Debe ser un número no entero
   *[real] Debe ser un número
}
mannerly-numeric = Debe ser un número
mannerly-length_of = Debe tener exactamente { $expected } { $expected ->
    [one] carácter
   *[other] caracteres
}
mannerly-length_at_least = Debe tener al menos { $expected } { $expected ->
    [one] carácter
   *[other] caracteres
}
mannerly-length_at_most = Debe tener como máximo { $expected } { $expected ->
    [one] carácter
   *[other] caracteres
}
mannerly-length_of-items = Debe tener exactamente { $expected } { $expected ->
    [one] elemento
   *[other] elementos
}
mannerly-length_at_least-items = Debe tener al menos { $expected } { $expected ->
    [one] elemento
   *[other] elementos
}
mannerly-length_at_most-items = Debe tener como máximo { $expected } { $expected ->
    [one] elemento
   *[other] elementos
}
mannerly-length_of-bytes = Debe ocupar exactamente { $expected } { $expected ->
    [one] byte
   *[other] bytes
}
mannerly-length_at_least-bytes = Debe ocupar al menos { $expected } { $expected ->
    [one] byte
   *[other] bytes
}
mannerly-length_at_most-bytes = Debe ocupar como máximo { $expected } { $expected ->
    [one] byte
   *[other] bytes
}
mannerly-regexp = No tiene el formato esperado
mannerly-email = Debe ser una dirección de correo electrónico
mannerly-url = Debe ser una dirección web que empiece por http:// o https://
mannerly-unique = No puede contener elementos repetidos
mannerly-unique-row = Otro elemento tiene el mismo valor
mannerly-required_keys = Debe tener estas claves: { $expected }
mannerly-allowed_keys = Solo puede tener estas claves: { $expected }
mannerly-schema = No se ajusta al esquema
mannerly-all_equal = Estos valores deben coincidir
mannerly-all_distinct = Todos estos valores deben ser distintos
mannerly-ascending = Estos valores deben estar en orden ascendente
mannerly-not = Este valor no está permitido
mannerly-assert = Esto no concuerda con las demás respuestas
mannerly-remote = Este valor no se ha aceptado
mannerly-exclusive = Una de estas opciones excluye las demás. Desmarque esa o las demás
mannerly-file = Este archivo ya no está disponible. Quítelo y vuelva a subirlo
mannerly-file-named = «{ $name }» ya no está disponible. Quítelo y vuelva a subirlo
mannerly-file-size = El archivo no debe superar { $size } { $unit }
mannerly-file-type = El archivo debe ser de uno de estos tipos: { $expected }
mannerly-file-empty = El archivo está vacío
mannerly-file-limit = Hay demasiados archivos pendientes de envío. Envíe el formulario o inténtelo más tarde
mannerly-file-failed = No se pudo subir el archivo. Inténtelo de nuevo

## The report of a check

mannerly-report-root = (el valor completo)
mannerly-report-warning = advertencia
mannerly-report-expected = esperado
mannerly-report-found = encontrado

## The web page

mannerly-page-title = Formulario
mannerly-page-submit = Enviar
mannerly-page-next = Siguiente
mannerly-page-back = Atrás
mannerly-page-refresh = Actualizar el formulario
mannerly-page-undo = Deshacer
mannerly-page-redo = Rehacer
mannerly-page-progress = Pasos
mannerly-page-choose = Elegir…
mannerly-page-yes = Sí
mannerly-page-no = No
mannerly-page-none = Ninguno
mannerly-page-offset = Zona horaria
mannerly-page-row = Entrada
mannerly-page-add = Añadir
mannerly-page-add-item = Añadir { $item }
mannerly-page-remove = Quitar
mannerly-page-up = Subir
mannerly-page-down = Bajar
mannerly-page-removed = Se ha quitado
mannerly-page-moved-up = Se ha subido
mannerly-page-moved-down = Se ha bajado
mannerly-page-pending = Comprobando…
mannerly-page-passed = Comprobado
mannerly-page-retry = Volver a comprobar
mannerly-page-summary = Hay un problema
mannerly-page-done = Gracias
mannerly-page-received = Hemos recibido sus respuestas.
mannerly-page-offline = No hay conexión. Lo que escriba se conserva y se comprobará cuando vuelva la conexión.
mannerly-page-unsent = No se ha enviado nada porque no hay conexión. Inténtelo de nuevo cuando vuelva.
mannerly-page-unknown = Se perdió la conexión y no se sabe si el formulario llegó. Compruébelo antes de volver a enviarlo.
mannerly-page-unsaved = Sus últimos cambios no están guardados en el borrador. Puede enviar el formulario, pero no cierre esta página.
mannerly-page-expired = Su borrador ha caducado o no se ha encontrado, así que el formulario empieza de cero.
mannerly-page-unloaded = No se ha podido cargar su borrador por ahora. En cuanto sea posible, completará lo que deje en blanco.
mannerly-page-outdated = Este formulario ha cambiado desde que se abrió la página y no se puede enviar. Copie lo que necesite y vuelva a cargar la página.
mannerly-page-changed = Este formulario ha cambiado desde que se abrió la página. Revise sus respuestas antes de enviarlo.
mannerly-page-explain = Explicación
mannerly-page-explain-field = Campo
mannerly-page-or = o
mannerly-page-search = Buscar
mannerly-page-searching = Buscando…
mannerly-page-search-failed = La búsqueda ha fallado. Inténtelo de nuevo
mannerly-page-search-none = Sin resultados
mannerly-page-search-found = Resultados: { $count }
mannerly-page-search-more = Solo se muestran los primeros { $count }. Siga escribiendo para acotarlos
mannerly-page-count-limit = Puede escribir hasta { $count } { $count ->
    [one] carácter
   *[other] caracteres
}
mannerly-page-count-left = { $count ->
    [one] Le queda { $count } carácter
   *[other] Le quedan { $count } caracteres
}
mannerly-page-count-over = { $count ->
    [one] Sobra { $count } carácter
   *[other] Sobran { $count } caracteres
}
mannerly-page-file-limit = Hasta { $size } { $unit }
mannerly-page-uploading = Subiendo
mannerly-page-uploaded = Subido
mannerly-page-cancel = Cancelar
mannerly-page-upload-again = Reintentar
mannerly-page-review = Revise sus respuestas
mannerly-page-change = Cambiar
mannerly-page-unanswered = Sin respuesta
mannerly-page-again = Las contraseñas no se conservan entre páginas. Vuelva a escribirlas antes de enviar
