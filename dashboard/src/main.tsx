import { render } from 'preact';
import './styles/base.css';

render(<a href="api/report">Report</a>, document.getElementById('app') as HTMLElement);
