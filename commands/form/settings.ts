import { methods } from '../../src/change/forms/form';
import type { LineRequest } from '../../src/change/forms/lines';
import type { Context } from '../../src/cli/definition';
import { choice, command, integer, yesNo, type ValuesOf } from '../../src/cli/parameters';

export const formName = integer('The form. *LAST is the last that you made.', 1, ['*LAST']).required();

export const checkXref = yesNo('Add a recompile line for everything that depends on the lines.');

export const lineParameters = {
  method: choice(methods, 'How the lines are installed. Without it, CSCO, or CS where nothing is built.'),
  precmd: command(
    'A command to run for each line once all are built, before anything is installed. Its failure fails the form.',
  ),
  postcmd: command('A command to run for each line after the install. Its failure is a warning.'),
};

export function lineRequestOf(
  { method, precmd, postcmd }: ValuesOf<typeof lineParameters>,
  context: Context,
): LineRequest {
  return { objects: context.objects, method, preCommand: precmd, postCommand: postcmd };
}
