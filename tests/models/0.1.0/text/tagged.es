La|DET casa|NOUN es|AUX grande|ADJ .|PUNCT
La|DET casa|NOUN blanca|ADJ está|AUX cerca|ADV del|ADP río|NOUN .|PUNCT
Mi|DET hermana|NOUN tiene|VERB una|DET casa|NOUN pequeña|ADJ .|PUNCT
Mi|DET padre|NOUN compró|VERB un|DET coche|NOUN negro|ADJ .|PUNCT
El|DET coche|NOUN blanco|ADJ está|AUX en|ADP la|DET calle|NOUN .|PUNCT
El|DET perro|NOUN duerme|VERB en|ADP el|DET jardín|NOUN .|PUNCT
Tengo|VERB un|DET perro|NOUN pequeño|ADJ y|CCONJ un|DET gato|NOUN blanco|ADJ .|PUNCT
El|DET perro|NOUN negro|ADJ come|VERB carne|NOUN .|PUNCT
El|DET gato|NOUN pequeño|ADJ bebe|VERB leche|NOUN .|PUNCT
La|DET niña|NOUN lee|VERB un|DET libro|NOUN .|PUNCT
Mi|DET madre|NOUN escribe|VERB una|DET carta|NOUN larga|ADJ .|PUNCT
El|DET profesor|NOUN escribe|VERB un|DET libro|NOUN nuevo|ADJ .|PUNCT
El|DET libro|NOUN rojo|ADJ está|AUX sobre|ADP la|DET mesa|NOUN .|PUNCT
La|DET puerta|NOUN verde|ADJ está|AUX abierta|ADJ .|PUNCT
Ana|PROPN vendió|VERB el|DET coche|NOUN azul|ADJ .|PUNCT
Necesito|VERB una|DET llave|NOUN nueva|ADJ ,|PUNCT por|ADP favor|NOUN .|PUNCT
El|DET árbol|NOUN grande|ADJ está|AUX detrás|ADV de|ADP la|DET escuela|NOUN .|PUNCT
El|DET profesor|NOUN habla|VERB con|ADP un|DET estudiante|NOUN joven|ADJ .|PUNCT
Hay|VERB un|DET barco|NOUN grande|ADJ en|ADP el|DET puerto|NOUN .|PUNCT
Pedro|PROPN tiene|VERB una|DET camisa|NOUN roja|ADJ .|PUNCT
Me|PRON gusta|VERB el|DET coche|NOUN rojo|ADJ ,|PUNCT pero|CCONJ es|AUX muy|ADV caro|ADJ .|PUNCT
El|DET tren|NOUN no|ADV es|AUX rápido|ADJ .|PUNCT
La|DET ciudad|NOUN tiene|VERB un|DET museo|NOUN importante|ADJ .|PUNCT
María|PROPN quiere|VERB un|DET vestido|NOUN verde|ADJ .|PUNCT
